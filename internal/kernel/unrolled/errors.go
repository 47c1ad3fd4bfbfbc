package unrolled

import (
	"bytes"

	"endhw/graph"
)

// Error is what one error of a catalogue does alone. Detectors and Edges are places in an example, in order.
type Error struct {
	Detectors, Edges []int
	Observables      uint64
}

// Errors lists all of a catalogue's.
func Errors(source graph.Catalogue) []Error {
	var example graph.Example
	source.Draw(&example, graph.Key{}, 0)
	all := make([]Error, source.Errors())
	for i := range all {
		source.Toggle(&example, i)
		all[i] = Error{Ones(example.Shot), Ones(example.Edges), example.Observables}
		source.Toggle(&example, i)
	}
	return all
}

// Ones returns the places of the bits that are set.
func Ones(bits []uint8) (places []int) {
	for first := 0; ; first++ {
		skipped := bytes.IndexByte(bits[first:], 1)
		if skipped < 0 {
			return places
		}
		first += skipped
		places = append(places, first)
	}
}
