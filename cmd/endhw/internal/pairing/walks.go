package pairing

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"endhw/graph"
	"endhw/internal/kernel/unrolled"
)

// mostDetectors bounds a matrix that must be inverted.
const mostDetectors = 2000

type edge struct {
	ends  []int // one detector at a boundary, or else two
	flips uint64
	odds  float64
}

func listEdges(source graph.Catalogue) ([]edge, error) {
	g := source.Graph()
	if g.Detectors() > mostDetectors {
		return nil, fmt.Errorf("it has %d detectors, and the limit is %d: give the same circuit with fewer rounds",
			g.Detectors(), mostDetectors)
	}
	var edges []edge
	for step := range g.Steps {
		for _, e := range step.Edges {
			edges = append(edges, edge{odds: math.Exp(-float64(e.Prior) / graph.PriorUnit)})
		}
	}
	for _, alone := range unrolled.Errors(source) {
		if len(alone.Edges) > 1 {
			return nil, errors.New(
				"some errors flip checks of both kinds, and pairings ignore that: leave out the flag",
			)
		}
		for _, e := range alone.Edges {
			edges[e].ends, edges[e].flips = alone.Detectors, alone.Observables
		}
	}
	return edges, nil
}

// sumWalks adds up the odds of all the walks between each two detectors that never turn straight back. The diagonal
// has those to a boundary. A walk that flips an odd number of the observables of a mask counts as negative.
func sumWalks(detectors int, edges []edge, mask uint64) (*mat.SymDense, error) {
	// By Ihara's formula, the sums are the inverse of this matrix.
	hessian, exits := mat.NewSymDense(detectors, nil), mat.NewVecDense(detectors, nil)
	add := func(i, j int, value float64) { hessian.SetSym(i, j, hessian.At(i, j)+value) }
	for i := range detectors {
		add(i, i, 1)
	}
	for _, e := range edges {
		odds := e.odds
		if e.flips&mask != 0 {
			odds = -odds
		}
		switch len(e.ends) {
		case 1:
			exits.SetVec(e.ends[0], exits.AtVec(e.ends[0])+odds)
		case 2:
			step := odds / (1 - odds*odds)
			add(e.ends[0], e.ends[1], -step)
			add(e.ends[0], e.ends[0], step*odds)
			add(e.ends[1], e.ends[1], step*odds)
		}
	}
	var factors mat.Cholesky
	var walks mat.SymDense
	if !factors.Factorize(hessian) || factors.InverseTo(&walks) != nil {
		return nil, errors.New("its noise is too strong for the walks between detectors to add up: leave out the flag")
	}
	var out mat.VecDense
	out.MulVec(&walks, exits)
	for i := range detectors {
		walks.SetSym(i, i, out.AtVec(i))
	}
	return &walks, nil
}
