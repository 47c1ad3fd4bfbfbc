package screen

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/golden"
	"endhw/graph"
	"endhw/internal/testkit/experiments"
	"endhw/model/zoo"
	"endhw/quant"
)

func surface(t *testing.T) *quant.Model {
	network, err := zoo.Load(zoo.Surface)
	require.NoError(t, err)
	m, err := quant.Quantize(network, "")
	require.NoError(t, err)
	return m
}

// mistakes returns how many of a source's shots the model gets wrong, and how many its own log-odds foretell.
func mistakes(t *testing.T, source graph.Source, m *quant.Model, shots int) (made, foretold float64) {
	bound, err := m.Bind(source.Graph())
	require.NoError(t, err)
	decoder := golden.NewGraphDecoder(bound)
	var example graph.Example
	logOdds := make([]float64, 1)
	for shot := range uint64(shots) {
		source.Draw(&example, graph.Key{Seed: 1, Shot: shot}, 1)
		decoder.Decode([]graph.Shot{example.Shot}, nil, logOdds)
		if (logOdds[0] < 0) != (example.Observables == 1) {
			made++
		}
		foretold += 1 / (1 + math.Exp(math.Abs(logOdds[0])))
	}
	return made, foretold
}

func TestScreenedShotsAreHarderButNoMoreOftenWrongThanTheyLook(t *testing.T) {
	const shots = 3000
	e, m := experiments.Spec{}.Experiment(t), surface(t)
	source, err := Source(e, m)
	require.NoError(t, err)
	plain, _ := mistakes(t, e, m, shots)
	made, foretold := mistakes(t, source, m, shots)
	assert.Greater(t, made, 5*plain)
	assert.InEpsilon(t, foretold, made, 0.25)
}

func TestAKeyAlwaysGivesTheSameShot(t *testing.T) {
	source, err := Source(experiments.Spec{}.Experiment(t), surface(t))
	require.NoError(t, err)
	var reused graph.Example
	first := make([]graph.Example, 50)
	for shot := range first {
		source.Draw(&first[shot], graph.Key{Shot: uint64(shot)}, 1.5)
	}
	for shot := len(first) - 1; shot >= 0; shot-- {
		source.Draw(&reused, graph.Key{Shot: uint64(shot)}, 1.5)
		require.Equal(t, first[shot], reused)
	}
}

func TestASourceOfHardShotsIsLeftAlone(t *testing.T) {
	e := experiments.Spec{P: 0.02}.Experiment(t)
	source, err := Source(e, surface(t))
	require.NoError(t, err)
	assert.Same(t, e, source)
}
