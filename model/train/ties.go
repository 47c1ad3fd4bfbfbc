package train

import (
	"slices"

	"endhw/internal/kernel/d4"
	"endhw/model"
	"endhw/toric"
)

// ties holds a layer's orbits, as d4.Orbits gives them. Nil ties nothing.
type ties struct {
	weights, bias []int32
	regular       bool
}

// findTies keeps each symmetry that the weights have and the noise allows.
// Rotations and mirrors preserve any Pauli noise; duality needs px = pz.
func findTies(grid toric.Grid, layers []model.Layer, selfDual bool) []ties {
	found, none := make([]ties, len(layers)), make([]ties, len(layers))
	if grid != toric.CheckGrid {
		return none
	}
	for i, l := range layers {
		onOut, onIn, last := d4.Action(d4.Regular), d4.Action(d4.Regular), i == len(layers)-1
		if last {
			onOut = d4.Ports
		} else if l.Out%d4.Order != 0 {
			return none
		}
		if l.Input == 0 {
			onIn = d4.Fixed
		}
		t := ties{
			d4.Orbits(l.Out, l.Taps, l.In, onOut, onIn),
			d4.Orbits(l.Out, 1, 1, onOut, d4.Fixed),
			l.Input != 0 && !last,
		}
		if l.Norm != nil || l.Taps == 0 || !d4.Tied(l.Weights, t.weights) || !d4.Tied(l.Bias, t.bias) {
			return none
		}
		if l.Input == 0 && selfDual {
			dual := slices.Clone(t.weights)
			for j, first := range dual {
				dual[j] = first - first%toric.InputChannels
			}
			if d4.Tied(l.Weights, dual) {
				t.weights = dual
			}
		}
		found[i] = t
	}
	return found
}

// findTiesOnGraph keeps the symmetry of each layer that has it, as those taken from a compact network do.
// The static network has none, so the whole is free to break it.
func findTiesOnGraph(layers []model.Layer) []ties {
	found := make([]ties, len(layers))
	for i, l := range layers {
		if l.Taps != toric.Taps || l.Out%d4.Order != 0 || l.In%d4.Order != 0 {
			continue
		}
		orbits := d4.Orbits(l.Out, l.Taps, l.In, d4.Regular, d4.Regular)
		if d4.Tied(l.Weights, orbits) && slices.Min(l.Weights) < slices.Max(l.Weights) {
			found[i].weights = orbits
		}
	}
	return found
}
