package memory

import (
	"cmp"
	"encoding/binary"
	"slices"

	"endhw/graph"
)

// schedule has the detectors and the edges in the order of a graph.
type schedule struct {
	detectors []int32 // round by round, each in the file's order
	// Where each round starts in detectors and in patch.edges, and where the last one ends.
	firstDetector, firstEdge []int
}

func (s *schedule) detectorsOf(round int) []int32 {
	return s.detectors[s.firstDetector[round]:s.firstDetector[round+1]]
}

func (p *patch) edgesOf(s *schedule, round int) []edge {
	return p.edges[s.firstEdge[round]:s.firstEdge[round+1]]
}

func (p *patch) leadsAhead(e effect) bool {
	return !e.atBoundary() && p.round(e.ends[1]) > p.round(e.ends[0])
}

// schedule sorts the edges by where they lie, so that alike rounds list them alike.
func (p *patch) schedule() *schedule {
	p.sortEdges()
	s := &schedule{firstDetector: make([]int, p.rounds+1), firstEdge: make([]int, p.rounds+1)}
	for i, d := range p.detectors {
		s.detectors = append(s.detectors, int32(i))
		s.firstDetector[d.round+1]++
	}
	slices.SortStableFunc(s.detectors, func(a, b int32) int { return p.round(a) - p.round(b) })
	for _, e := range p.edges {
		s.firstEdge[p.round(e.ends[0])+1]++
	}
	for round := range p.rounds {
		s.firstDetector[round+1] += s.firstDetector[round]
		s.firstEdge[round+1] += s.firstEdge[round]
	}
	return s
}

func (p *patch) sortEdges() {
	farEnd := func(e *edge) detector {
		if e.atBoundary() {
			return detector{graph.None, graph.None}
		}
		return p.detectors[e.ends[1]]
	}
	edges, order, renamed := slices.Clone(p.edges), make([]int32, len(p.edges)), make([]int32, len(p.edges))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		a, b := &edges[i], &edges[j]
		if near := compareDetectors(p.detectors[a.ends[0]], p.detectors[b.ends[0]]); near != 0 {
			return near
		}
		return cmp.Or(compareDetectors(farEnd(a), farEnd(b)), cmp.Compare(a.flips, b.flips))
	})
	for i, old := range order {
		p.edges[i], renamed[old] = edges[old], int32(i)
	}
	p.renameEdges(renamed)
}

func (p *patch) renameEdges(renamed []int32) {
	rename := func(indices []int32) {
		for i, old := range indices {
			if old != graph.None {
				indices[i] = renamed[old]
			}
		}
	}
	for i := range p.faults {
		rename(p.faults[i].edges[:])
	}
	for _, incident := range p.incident {
		rename(incident)
	}
}

// portAt is the port of an edge at one of its ends.
func (p *patch) portAt(e effect, end int) graph.Port {
	here, there := e.ends[end], e.ends[1-end]
	switch {
	case here == graph.None:
		return graph.Port{Node: graph.None}
	case there == graph.None:
		return graph.Port{Node: p.detectors[here].node, Channel: int32(boundaryPort)}
	}
	offset, _ := p.offset(e.ends[0], e.ends[1])
	port := portFacing(offset.times(1-2*end), p.round(there)-p.round(here))
	return graph.Port{Node: p.detectors[here].node, Channel: int32(port)}
}

func (p *patch) graphRound(s *schedule, round int, observables []regions) graph.Round {
	detectors, edges := s.detectorsOf(round), p.edgesOf(s, round)
	r := graph.Round{
		Feeds:   make([]graph.Feed, len(detectors)),
		Statics: slices.Collect(slices.Chunk(make([]int8, len(p.places)*statics), statics)),
		Edges:   make([]graph.Edge, len(edges)),
	}
	for i, detector := range detectors {
		r.Feeds[i] = graph.Feed{Node: p.detectors[detector].node, Channel: int32(p.kind(detector))}
		p.setStatics(r.Statics[r.Feeds[i].Node], detector)
	}
	if p.perfectTorus() {
		for _, row := range r.Statics {
			row[hasDetectorStatic] = graph.StaticUnit // a check that the file leaves out is one that never fires
		}
	}
	for i, e := range edges {
		r.Edges[i] = graph.Edge{
			From: p.portAt(e.effect, 0), To: p.portAt(e.effect, 1), Ahead: p.leadsAhead(e.effect), Prior: e.prior(),
		}
	}
	for observable, regions := range observables {
		r.Cuts = append(r.Cuts, p.cutsOf(observable, regions, detectors, edges))
	}
	return r
}

func (p *patch) setStatics(row []int8, detector int32) {
	var weights [ports]weight
	for _, index := range p.incident[detector] {
		e := p.edges[index]
		weights[p.portAt(e.effect, slices.Index(e.ends[:], detector)).Channel].add(e.weight)
	}
	for port, w := range weights {
		setPort(row, port, w)
	}
	row[hasDetectorStatic] = graph.StaticUnit
	if p.kind(detector) == 0 {
		row[firstKindStatic] = graph.StaticUnit
	}
}

// graphRounds returns each distinct round once, and which of them each written round is.
func (p *patch) graphRounds(s *schedule, observables []regions) (distinct []graph.Round, kindOf []int) {
	known := map[string]int{}
	for round := range p.rounds {
		r := p.graphRound(s, round, observables)
		key := fingerprint(&r)
		if _, ok := known[key]; !ok {
			known[key], distinct = len(distinct), append(distinct, r)
		}
		kindOf = append(kindOf, known[key])
	}
	return distinct, kindOf
}

// fingerprint is equal for equal rounds of one graph, and for no others.
func fingerprint(r *graph.Round) string {
	var text []byte
	add := func(numbers ...int32) {
		text = binary.AppendUvarint(text, uint64(len(numbers)))
		for _, n := range numbers {
			text = binary.AppendVarint(text, int64(n))
		}
	}
	add(int32(len(r.Feeds)), int32(len(r.Edges)))
	for _, feed := range r.Feeds {
		add(feed.Node)
		for _, value := range r.Statics[feed.Node] {
			text = append(text, byte(value))
		}
	}
	for _, e := range r.Edges {
		add(e.From.Node, e.From.Channel, e.To.Node, e.To.Channel, int32(e.Prior))
		if e.Ahead {
			add()
		}
	}
	for _, cut := range slices.Concat(r.Cuts...) {
		add(cut.Along...)
		add(cut.Peeled...)
		add(cut.Across...)
	}
	return string(text)
}
