package memory

import (
	"slices"

	"endhw/graph"
)

// openErasedLoops drops one edge from each loop of erased edges that flips no observable. No shot tells whether such a
// loop happened, so a network could say nothing of its edges, and every cut through them would abstain. The rest of
// the loop is already as random as can be, so shots and observables keep their chances.
func (p *patch) openErasedLoops() {
	erased := make([]bool, len(p.edges))
	for _, f := range p.faults {
		if f.chance == 0.5 && slices.Contains(f.edges[:], graph.None) {
			edge := max(f.edges[0], f.edges[1])
			erased[edge] = !p.edges[edge].atBoundary()
		}
	}
	spare := make([]bool, len(p.edges))
	reached, flipsFromRoot := make([]bool, len(p.detectors)), make([]uint64, len(p.detectors))
	for root := range int32(len(p.detectors)) {
		if reached[root] {
			continue
		}
		reached[root] = true
		// Breadth first, so that what an edge depends on is near it.
		for queue := []int32{root}; len(queue) > 0; queue = queue[1:] {
			here := queue[0]
			for _, index := range p.incident[here] {
				if !erased[index] {
					continue
				}
				erased[index] = false
				e := p.edges[index]
				there, flips := e.ends[0]^e.ends[1]^here, flipsFromRoot[here]^e.flips
				if reached[there] {
					spare[index] = flips == flipsFromRoot[there]
					continue
				}
				queue, reached[there], flipsFromRoot[there] = append(queue, there), true, flips
			}
		}
	}
	p.dropEdges(spare)
}

func (p *patch) dropEdges(dropped []bool) {
	var kept []edge
	renamed := slices.Repeat([]int32{graph.None}, len(p.edges))
	for old, e := range p.edges {
		if !dropped[old] {
			renamed[old], kept = int32(len(kept)), append(kept, e)
		}
	}
	p.edges = kept
	p.renameEdges(renamed)
	p.faults = slices.DeleteFunc(p.faults, func(f fault) bool { return max(f.edges[0], f.edges[1]) == graph.None })
	for detector, incident := range p.incident {
		p.incident[detector] = slices.DeleteFunc(incident, func(index int32) bool { return index == graph.None })
	}
}
