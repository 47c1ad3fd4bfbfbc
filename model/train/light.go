package train

import (
	"math/rand/v2"
	"slices"

	"endhw/graph"
	"endhw/internal/kernel/unrolled"
)

const (
	// Few light shots are ever wrong, so they are asked for a margin, and those near it teach too.
	// It is lightMargin for each factor of e by which the noise is weak, up to maxMarginStrength.
	lightMargin       = 1.5
	maxMarginStrength = 8
	// pathTries and maxSearched bound the search for a hard shot: its paths, and the edges whose errors it combines.
	pathTries   = 40
	maxSearched = 4
)

// crossing is an edge on a cut. Edges and nodes are numbered through the whole shot.
type crossing struct {
	edge   int
	ends   [2]int   // the second is graph.None at a boundary
	errors []listed // those that flip it
}

// listed is an error of a graph.Catalogue, with a hash of its detectors that XORs as they do.
type listed struct {
	index    int
	syndrome uint64
}

func (c *crossing) meets(other *crossing) bool {
	return slices.Contains(other.ends[:], c.ends[0]) ||
		c.ends[1] != graph.None && slices.Contains(other.ends[:], c.ends[1])
}

// crossings lists the edges on each distinct cut of the first observable.
func crossings(g *graph.Graph) [][]crossing {
	cuts := make([][]crossing, g.Cuts[0])
	for step := range g.Steps {
		first := step.Index * g.Nodes()
		for k, cut := range step.Cuts[0] {
			for _, i := range cut.Along {
				edge := step.Edges[i]
				c := crossing{edge: step.FirstEdge + int(i), ends: [2]int{first + int(edge.From.Node), graph.None}}
				if edge.Ahead {
					c.ends[1] = first + g.Nodes() + int(edge.To.Node)
				} else if edge.To.Node != graph.None {
					c.ends[1] = first + int(edge.To.Node)
				}
				cuts[k] = append(cuts[k], c)
			}
		}
	}
	sameEdge := func(a, b crossing) bool { return a.edge == b.edge }
	if last := len(cuts) - 1; last > 0 && slices.EqualFunc(cuts[0], cuts[last], sameEdge) {
		return cuts[:last] // a torus ends on its first cut, which a shortest path crosses once
	}
	return cuts
}

// light makes shots of as many errors as the distance always corrects. Nearly all such shots are
// trivial. The hard ones are the lesser half of a shortest logical error, whose other half
// fires the same detectors. Each error counts alike, so that the rare ones are learnt too.
type light struct {
	source graph.Catalogue
	cuts   [][]crossing
}

func newLight(source graph.Catalogue) *light {
	l := &light{source, crossings(source.Graph())}
	byEdge := map[int]*crossing{}
	for _, cut := range l.cuts {
		for i := range cut {
			byEdge[cut[i].edge] = &cut[i]
		}
	}
	for index, alone := range unrolled.Errors(source) {
		e := listed{index: index}
		for _, detector := range alone.Detectors {
			e.syndrome ^= rand.NewPCG(uint64(detector), 0).Uint64()
		}
		for _, edge := range alone.Edges {
			if c := byEdge[edge]; c != nil {
				c.errors = append(c.errors, e)
			}
		}
	}
	for k := range l.cuts {
		l.cuts[k] = slices.DeleteFunc(l.cuts[k], func(c crossing) bool { return len(c.errors) == 0 })
	}
	return l
}

// draw takes the first hard shot that it finds, or else the last that it tried.
func (l *light) draw(to *graph.Example, random *rand.Rand) {
	var chosen []listed
	for range pathTries {
		path := l.shortestPath(random)
		if len(path) < len(l.cuts) {
			continue
		}
		random.Shuffle(len(path), func(i, j int) { path[i], path[j] = path[j], path[i] })
		half, syndrome := (len(path)-1)/2, uint64(0)
		chosen = chosen[:0]
		for _, c := range path[:half] {
			chosen = append(chosen, c.errors[random.IntN(len(c.errors))])
			syndrome ^= chosen[len(chosen)-1].syndrome
		}
		if len(path)-half > maxSearched || explains(path[half:], syndrome) {
			break
		}
	}
	l.source.Draw(to, graph.Key{}, 0)
	for _, e := range chosen {
		l.source.Toggle(to, e.index)
	}
}

// explains reports whether some choice of an error for each edge gives a syndrome.
func explains(path []*crossing, syndrome uint64) bool {
	if len(path) == 0 {
		return syndrome == 0
	}
	return slices.ContainsFunc(path[0].errors, func(e listed) bool { return explains(path[1:], syndrome^e.syndrome) })
}

// shortestPath walks from cut to cut at random, for as far as it can.
func (l *light) shortestPath(random *rand.Rand) (path []*crossing) {
	for k, cut := range l.cuts {
		choices := 0
		for i := range cut {
			if k > 0 && !cut[i].meets(path[k-1]) {
				continue
			}
			choices += len(cut[i].errors)
			if random.IntN(choices) < len(cut[i].errors) {
				path = append(path[:k], &cut[i])
			}
		}
		if choices == 0 {
			break
		}
	}
	return path
}
