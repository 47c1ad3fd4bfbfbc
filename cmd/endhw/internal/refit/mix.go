package refit

import (
	"math/rand/v2"

	"endhw/graph"
)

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
