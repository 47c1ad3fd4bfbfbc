package memory

import (
	"fmt"
	"math"
	"slices"

	"endhw/graph"
)

// regions gives an observable its cuts. Cut k is the edges that flip the product
// of the observable and the detectors of region k.
type regions struct {
	// distance is how many of the cuts differ.
	cuts, distance int
	inside         []uint64 // for each detector, bit k is set if it is in region k
}

// unbounded is the number of cuts that a kind allows when it does not protect the observable.
const unbounded = math.MaxInt

func (p *patch) regions(observable int) (regions, error) {
	r := regions{cuts: unbounded, inside: make([]uint64, len(p.detectors))}
	for kind := range kinds {
		g, err := p.gauge(observable, kind)
		if err != nil {
			return r, err
		}
		peeled, cuts := p.peel(g)
		r.cuts = min(r.cuts, cuts)
		for i, d := range p.detectors {
			r.inside[i] ^= peeled[d.node] ^ -uint64(g.member[i])
		}
	}
	limit := graph.MaxTrellisCuts
	if p.rounds == 1 {
		limit = graph.MaxCuts
	}
	switch {
	case r.cuts == unbounded:
		r.cuts = 1
	case r.cuts > limit:
		return r, fmt.Errorf("its distance is %d, and the limit is %d. Use PyMatching for a larger code", r.cuts, limit)
	}
	r.distance = r.cuts
	// The head weighs an edge into the next round only between two cuts. So a torus has its
	// first cut again at the end, which puts the last line of checks between two as well.
	if p.periods != nil && p.rounds > 1 && r.cuts > 1 && r.cuts < limit {
		r.cuts++
	}
	return r, nil
}

// peel settles the gauge, and returns the regions that each node of its kind is in, beyond the gauge itself.
func (p *patch) peel(g *gauge) (peeled []uint64, cuts int) {
	axis, protected := p.axis(g)
	switch {
	case !protected:
		for _, part := range g.parts {
			if len(p.sides(g, part)[1]) > 0 {
				g.complement(part)
			}
		}
		return make([]uint64, len(p.places)), unbounded
	case g.seams != 0:
		return p.peelTorus(g)
	}
	return p.peelPlane(g, axis)
}

// peelTorus takes one line of checks after another, from the seam.
func (p *patch) peelTorus(g *gauge) (peeled []uint64, cuts int) {
	peeled, cuts = make([]uint64, len(p.places)), unbounded
	for i, period := range p.periods {
		if g.seams>>i&1 == 0 {
			continue
		}
		levels := p.levels(g.kind, period)
		cuts = min(cuts, len(levels))
		for node, place := range p.places {
			if p.kindOf[node] == g.kind {
				level, _ := slices.BinarySearch(levels, place.dot(period))
				peeled[node] ^= fromLayer(level + 1)
			}
		}
	}
	return peeled, cuts
}

// fromLayer is the regions that hold a layer: region k has layers 1 to k.
func fromLayer(layer int) uint64 { return math.MaxUint64 << layer }

// peelPlane moves the observable onto the upper boundary. A node's layer is its
// distance from there, over the edges of all rounds, so no edge skips a layer.
func (p *patch) peelPlane(g *gauge, axis point) (peeled []uint64, cuts int) {
	lower, upper := p.raise(g, axis)
	near := make([][]int32, len(p.places))
	for _, e := range p.edges {
		if !e.atBoundary() && p.kind(e.ends[0]) == g.kind {
			a, b := p.detectors[e.ends[0]].node, p.detectors[e.ends[1]].node
			near[a], near[b] = append(near[a], b), append(near[b], a)
		}
	}
	peeled, layers := make([]uint64, len(p.places)), make([]int, len(p.places))
	var queue []int32
	reach := func(node int32, layer int) {
		if layers[node] == 0 {
			layers[node], peeled[node], queue = layer, fromLayer(layer), append(queue, node)
		}
	}
	for _, detector := range upper {
		reach(p.detectors[detector].node, 1)
	}
	for i := 0; i < len(queue); i++ {
		for _, next := range near[queue[i]] {
			reach(next, layers[queue[i]]+1)
		}
	}
	cuts = unbounded
	for _, detector := range lower {
		if layer := layers[p.detectors[detector].node]; layer > 0 {
			cuts = min(cuts, layer+1)
		}
	}
	return peeled, cuts
}

// raise chooses, in each part, the gauge whose flipping boundary is the upper one. It returns both boundaries.
func (p *patch) raise(g *gauge, axis point) (lower, upper []int32) {
	levels := p.levels(g.kind, axis)
	depth := func(side []int32) (sum int) {
		for _, detector := range side {
			sum += 2*p.place(detector).dot(axis) - levels[0] - levels[len(levels)-1]
		}
		return sum
	}
	for _, part := range g.parts {
		sides := p.sides(g, part)
		if depth(sides[1]) > depth(sides[0]) {
			g.complement(part)
			sides[0], sides[1] = sides[1], sides[0]
		}
		lower, upper = append(lower, sides[0]...), append(upper, sides[1]...)
	}
	return lower, upper
}

// cutsOf returns one round's part of an observable's cuts.
func (p *patch) cutsOf(observable int, r regions, detectors []int32, edges []edge) []graph.Cut {
	cuts := make([]graph.Cut, r.cuts)
	layersOf := func(detector int32) uint64 { return r.inside[detector] ^ r.inside[detector]<<1 }
	for i, detector := range detectors {
		for k := range cuts {
			if layersOf(detector)>>k&1 == 1 {
				cuts[k].Peeled = append(cuts[k].Peeled, int32(i))
			}
		}
	}
	for i, e := range edges {
		along, across := -uint64(e.flipsObservable(observable)), uint64(0)
		for _, detector := range e.detectors() {
			along ^= r.inside[detector]
		}
		if p.leadsAhead(e.effect) {
			across = layersOf(e.ends[1]) &^ 1
		}
		for k := range cuts {
			if along>>k&1 == 1 {
				cuts[k].Along = append(cuts[k].Along, int32(i))
			}
			if across>>k&1 == 1 {
				cuts[k].Across = append(cuts[k].Across, int32(i))
			}
		}
	}
	return cuts
}
