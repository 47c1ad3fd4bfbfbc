// Package pairing gives a shot the chance of each observable, for a network to learn in place of the sampled one.
//
// Matching takes the likeliest way to pair the detectors that fired, by the likeliest paths. This sums over
// all pairings and all paths, which is slower and nearly optimal where each error is one edge.
package pairing

import (
	"sync"

	"gonum.org/v1/gonum/mat"

	"endhw/graph"
	"endhw/internal/kernel/unrolled"
)

// Source gives another's shots their Chances. Those are for the true noise, at whatever strength the shot was drawn.
// A shot with too many pairings to follow gets none.
func Source(shots graph.Catalogue) (graph.Catalogue, error) {
	edges, err := listEdges(shots)
	if err != nil {
		return nil, err
	}
	g, s := shots.Graph(), &source{Catalogue: shots}
	s.summers.New = func() any { return &summer{places: map[uint64]int{}} }
	if s.plain, err = sumWalks(g.Detectors(), edges, 0); err != nil {
		return nil, err
	}
	s.signed = make([]*mat.SymDense, g.Observables())
	for observable := range s.signed {
		if s.signed[observable], err = sumWalks(g.Detectors(), edges, 1<<observable); err != nil {
			return nil, err
		}
	}
	return s, nil
}

type source struct {
	graph.Catalogue
	plain   *mat.SymDense
	signed  []*mat.SymDense // for each observable
	summers sync.Pool
}

func (s *source) Draw(example *graph.Example, key graph.Key, strength float64) {
	s.Catalogue.Draw(example, key, strength)
	summer, fired := s.summers.Get().(*summer), unrolled.Ones(example.Shot)
	defer s.summers.Put(summer)
	for _, signed := range s.signed {
		chance, ok := summer.chance(fired, s.plain, signed)
		if !ok {
			example.Chances = nil
			return
		}
		example.Chances = append(example.Chances, chance)
	}
}
