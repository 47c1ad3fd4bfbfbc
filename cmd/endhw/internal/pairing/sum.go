package pairing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	mostFired = 64
	// negligible is the share of the likeliest partial pairing below which another is dropped.
	negligible = 1e-4
	// mostPartials gives up on a shot whose pairings are too many to follow.
	mostPartials = 1 << 13
)

// weight is the odds of some errors, and the same with those that flip the observable as negative.
type weight struct{ plain, signed float64 }

// partial is all the pairings of the detectors so far that take the same later ones.
type partial struct {
	taken uint64
	weight
}

// summer is one goroutine's memory.
type summer struct {
	pairs     [mostFired][mostFired]weight
	now, next []partial
	places    map[uint64]int
}

// chance returns that of an observable being 1, given the detectors that fired.
func (s *summer) chance(fired []int, plain, signed *mat.SymDense) (chance float64, ok bool) {
	if len(fired) > mostFired {
		return 0, false
	}
	s.weighPairs(fired, plain, signed)
	s.now = append(s.now[:0], partial{0, weight{1, 1}})
	for i := range fired {
		if s.pairOff(i, len(fired)); len(s.now) == 0 || len(s.now) > mostPartials {
			return 0, false
		}
	}
	return min(max((1-s.now[0].signed/s.now[0].plain)/2, 0), 1), true
}

// weighPairs scales each detector's pairs so that they sum to about 1. That changes no ratio
// of whole pairings, and makes partial ones that take different detectors fair to compare.
func (s *summer) weighPairs(fired []int, plain, signed *mat.SymDense) {
	const balancings = 8
	scales := slices.Repeat([]float64{1}, len(fired))
	partner := func(i, j int) float64 {
		if i == j {
			return 1 // a boundary
		}
		return scales[j]
	}
	for range balancings {
		for i, a := range fired {
			sum := 1e-30
			for j, b := range fired {
				sum += max(0, plain.At(a, b)) * partner(i, j)
			}
			scales[i] = math.Sqrt(scales[i] / sum)
		}
	}
	for i, a := range fired {
		for j, b := range fired {
			scale := scales[i] * partner(i, j)
			s.pairs[i][j] = weight{scale * plain.At(a, b), scale * signed.At(a, b)}
		}
	}
}

// pairOff gives detector i, wherever it is still free, each later partner or a boundary.
func (s *summer) pairOff(i, count int) {
	clear(s.places)
	s.next = s.next[:0]
	most := 0.0
	add := func(taken uint64, from, by weight) {
		w := weight{from.plain * by.plain, from.signed * by.signed}
		if w.plain <= most*negligible {
			return
		}
		most = max(most, w.plain)
		if at, ok := s.places[taken]; ok {
			s.next[at].plain, s.next[at].signed = s.next[at].plain+w.plain, s.next[at].signed+w.signed
			return
		}
		s.places[taken], s.next = len(s.next), append(s.next, partial{taken, w})
	}
	for _, p := range s.now {
		if p.taken>>i&1 == 1 {
			add(p.taken, p.weight, weight{1, 1})
			continue
		}
		for j := i; j < count; j++ {
			if p.taken>>j&1 == 0 {
				add(p.taken|1<<i|1<<j, p.weight, s.pairs[i][j])
			}
		}
	}
	s.now, s.next = slices.DeleteFunc(s.next, func(p partial) bool { return p.plain <= most*negligible }), s.now
}
