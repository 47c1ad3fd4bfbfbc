package refit

import (
	"math"
	"slices"

	"endhw/graph"
	"endhw/internal/kernel/unrolled"
)

// parameter is the logarithm of a rate, with a normal prior.
type parameter struct{ guess, spread float64 }

// The priors. Where the shots say little, these keep the noise near that of the error model.
var (
	zoneFactor   = parameter{0, 0.4}
	leakStart    = parameter{math.Log(0.001), 2}
	leakEnd      = parameter{math.Log(0.2), 0.5}
	leakedFaults = parameter{math.Log(0.2), 1}
)

const faultSpread = 1.2

// noise is what can happen in a shot. Every rate is that of a Poisson process, in which two events cancel.
type noise struct {
	*timeline
	parameters []parameter
	faults     []event
	qubits     []qubit
}

// qubit is a data qubit, which can leak.
type qubit struct {
	nodes []int32 // its checks
	// These parameters are the rates, in a round, at which a leak starts and at which it ends.
	start, end int
	faults     [][]event // for each round, what it suffers while leaked
}

func newNoise(errors graph.Catalogue) *noise {
	n := &noise{timeline: newTimeline(errors.Graph())}
	n.addFaults(unrolled.Errors(errors))
	for _, nodes := range squares(n.graph) {
		n.addQubit(nodes)
	}
	return n
}

func (n *noise) add(p parameter) int {
	n.parameters = append(n.parameters, p)
	return len(n.parameters) - 1
}

// addFaults repeats each error in every round that has its edges. The repeats share a rate, up to a factor for each zone.
func (n *noise) addFaults(errors []unrolled.Error) {
	sharing := make([]float64, len(n.edges))
	for _, alone := range errors {
		for _, i := range alone.Edges {
			sharing[i]++
		}
	}
	seen := map[[2]edge]bool{}
	for _, alone := range errors {
		var shape [2]edge // an error is at most an edge of each kind
		indices, guess := alone.Edges, math.Inf(1)
		for k, i := range indices {
			shape[k] = edge{n.edges[i].link, n.edges[i].round - n.edges[indices[0]].round}
			guess = min(guess, -float64(n.priors[i])/graph.PriorUnit-math.Log(sharing[i]))
		}
		if len(indices) > 0 && !seen[shape] {
			seen[shape] = true
			n.repeatFault(shape[:len(indices)], n.add(parameter{guess, faultSpread}))
		}
	}
}

func (n *noise) repeatFault(shape []edge, rate int) {
	factors := map[zone]int{}
	for round := range n.rounds {
		edges := slices.Clone(shape)
		for i := range edges {
			edges[i].round += round
		}
		if slices.ContainsFunc(edges, func(e edge) bool { return !n.allows(e) }) {
			continue
		}
		if _, ok := factors[n.zone(round)]; !ok {
			factors[n.zone(round)] = n.add(zoneFactor)
		}
		n.faults = append(n.faults, n.event(edges, rate, factors[n.zone(round)]))
	}
}

// cornerTaps are the four 2×2 blocks that hold a node, as taps of package memory's layout.
var cornerTaps = [4][4]int{{0, 1, 5, 2}, {0, 2, 6, 3}, {0, 3, 7, 4}, {0, 4, 8, 1}}

// squares lists the nodes of each 2×2 block of places that has two or more. In a rotated code each is a data qubit's checks.
func squares(g *graph.Graph) (all [][]int32) {
	for _, around := range g.Neighbours {
		for _, taps := range cornerTaps {
			var nodes []int32
			for _, tap := range taps {
				if around[tap] != graph.None {
					nodes = append(nodes, around[tap])
				}
			}
			if slices.Sort(nodes); len(nodes) > 1 {
				all = append(all, nodes)
			}
		}
	}
	slices.SortFunc(all, slices.Compare)
	return slices.CompactFunc(all, slices.Equal)
}

// addQubit lets a leak raise the rate of each edge among some checks.
func (n *noise) addQubit(nodes []int32) {
	q := qubit{nodes: nodes, start: n.add(leakStart), end: n.add(leakEnd), faults: make([][]event, n.rounds)}
	seen := map[link]bool{}
	for _, e := range n.edges {
		if seen[e.link] || !q.holds(e.spots(0)) {
			continue
		}
		seen[e.link] = true
		rate := n.add(leakedFaults)
		for round := range n.rounds {
			if e.round = round; n.allows(e) {
				q.faults[round] = append(q.faults[round], n.event([]edge{e}, rate))
			}
		}
	}
	n.qubits = append(n.qubits, q)
}

func (q *qubit) holds(spots []spot) bool {
	return !slices.ContainsFunc(spots, func(s spot) bool { return !slices.Contains(q.nodes, s.node) })
}

// stay is the chance that a leak lasts another round.
func (q *qubit) stay(rates []float64) float64 { return math.Exp(-rates[q.end]) }

func (e *event) rate(rates []float64) float64 {
	rate := 1.0
	for _, p := range e.parameters {
		rate *= rates[p]
	}
	return rate
}
