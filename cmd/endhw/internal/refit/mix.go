package refit

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"endhw/graph"
)

// Shares gives a share to each of some recordings, by their sizes. One of the mean size gets the usual share.
// Training gives each an equal time, so a larger one needs more of it for its shots to be seen as often.
func Shares(usual float64, sizes []float64) (shares []float64) {
	mean := stat.Mean(sizes, nil)
	for _, size := range sizes {
		shares = append(shares, usual*size/(usual*size+(1-usual)*mean))
	}
	return shares
}

// Mix returns a source that draws a share of its shots from recorded, and the rest from fitted.
func Mix(fitted, recorded graph.Source, share float64) graph.Source {
	return mix{fitted, recorded, share}
}

type mix struct {
	graph.Source
	recorded graph.Source
	share    float64
}

func (m mix) Draw(example *graph.Example, key graph.Key, strength float64) {
	if rand.New(rand.NewPCG(^key.Shot, key.Seed)).Float64() < m.share {
		m.recorded.Draw(example, key, strength)
		return
	}
	m.Source.Draw(example, key, strength)
}
