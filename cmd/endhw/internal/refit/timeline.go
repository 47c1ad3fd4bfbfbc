package refit

import (
	"cmp"
	"slices"

	"endhw/graph"
)

// spot is a detector's place. In a pattern, its round counts from the pattern's first.
type spot struct{ round, node int32 }

func compareSpots(a, b spot) int { return int(cmp.Or(a.round-b.round, a.node-b.node)) }

// link is an edge, in whichever round it starts.
type link struct {
	from, to int32 // nodes; to is graph.None at a boundary
	ahead    bool
	flips    uint64 // the observables
}

func (l link) spots(round int32) []spot {
	switch {
	case l.to == graph.None:
		return []spot{{round, l.from}}
	case l.ahead:
		return []spot{{round, l.from}, {round + 1, l.to}}
	}
	return []spot{{round, l.from}, {round, l.to}}
}

// edge is a link in one round.
type edge struct {
	link
	round int32
}

// zone is a run of rounds that have the same noise: each of the first two, the middle ones, or each of the last two.
type zone struct{ before, after int32 }

type zonedLink struct {
	link
	zone
}

// timeline finds a graph's detectors and edges by their places.
type timeline struct {
	graph     *graph.Graph
	rounds    int32
	detectors [][]int32 // [round][node] is a place in a shot, or graph.None
	edges     []edge    // in the order of Example.Edges
	priors    []int16
	indices   map[edge]int32
	// known is wider than indices, since a model that was fitted to data lacks an edge here and there.
	known map[zonedLink]bool
}

func newTimeline(g *graph.Graph) *timeline {
	t := &timeline{graph: g, rounds: int32(g.Rounds()), indices: map[edge]int32{}, known: map[zonedLink]bool{}}
	var peeled [][]uint64 // [round][node], the observables whose first cut lies beyond it
	for step := range g.Steps {
		detectors, beyond := slices.Repeat([]int32{graph.None}, g.Nodes()), make([]uint64, g.Nodes())
		for i, feed := range step.Feeds {
			detectors[feed.Node] = int32(step.FirstDetector + i)
		}
		for observable, cuts := range step.Cuts {
			for _, i := range cuts[0].Peeled {
				beyond[step.Feeds[i].Node] |= 1 << observable
			}
		}
		t.detectors, peeled = append(t.detectors, detectors), append(peeled, beyond)
	}
	for step := range g.Steps {
		t.addEdges(step, peeled)
	}
	return t
}

func (t *timeline) addEdges(step graph.Step, peeled [][]uint64) {
	flips := make([]uint64, len(step.Edges))
	for observable, cuts := range step.Cuts {
		for _, i := range cuts[0].Along {
			flips[i] |= 1 << observable
		}
	}
	for i, given := range step.Edges {
		e := edge{link{given.From.Node, given.To.Node, given.Ahead, flips[i]}, int32(step.Index)}
		for _, s := range e.spots(e.round) {
			e.flips ^= peeled[s.round][s.node]
		}
		t.indices[e], t.known[zonedLink{e.link, t.zone(e.round)}] = int32(len(t.edges)), true
		t.edges, t.priors = append(t.edges, e), append(t.priors, given.Prior)
	}
}

func (t *timeline) zone(round int32) zone {
	const distinctRounds = 2
	return zone{min(round, distinctRounds), min(t.rounds-1-round, distinctRounds)}
}

func (t *timeline) detector(s spot) int32 {
	if s.round < 0 || s.round >= t.rounds {
		return graph.None
	}
	return t.detectors[s.round][s.node]
}

func (t *timeline) hasDetectors(spots []spot) bool {
	return !slices.ContainsFunc(spots, func(s spot) bool { return t.detector(s) == graph.None })
}

func (t *timeline) allows(e edge) bool {
	return t.known[zonedLink{e.link, t.zone(e.round)}] && t.hasDetectors(e.spots(e.round))
}

// event is something that can happen in a shot.
type event struct {
	spots []spot
	edges []int32 // those that the graph has
	flips uint64
	// Its rate is e to the sum of these parameters.
	parameters []int
}

func (t *timeline) event(edges []edge, parameters ...int) event {
	made := event{parameters: parameters}
	for _, e := range edges {
		made.spots, made.flips = append(made.spots, e.spots(e.round)...), made.flips^e.flips
		if index, ok := t.indices[e]; ok {
			made.edges = append(made.edges, index)
		}
	}
	return made
}

func (t *timeline) apply(e *event, to *graph.Example) {
	to.Observables ^= e.flips
	for _, index := range e.edges {
		to.Edges[index] ^= 1
	}
	for _, s := range e.spots {
		to.Shot[t.detectors[s.round][s.node]] ^= 1
	}
}
