package pairing

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/graph"
	"endhw/internal/kernel/unrolled"
	"endhw/internal/testkit/experiments"
	"endhw/memory"
)

// enumerate returns the odds of each syndrome with each value of an observable, which is bit 0 of the index.
func enumerate(t *testing.T, source graph.Catalogue, observable int) []float64 {
	edges, err := listEdges(source)
	require.NoError(t, err)
	odds := make([]float64, 2<<source.Graph().Detectors())
	odds[0] = 1
	for _, e := range edges {
		flips := syndrome(e.ends) | int(e.flips>>observable&1)
		for i, without := range odds {
			if j := i ^ flips; i < j {
				odds[i], odds[j] = without+e.odds*odds[j], odds[j]+e.odds*without
			}
		}
	}
	return odds
}

func syndrome(detectors []int) (index int) {
	for _, detector := range detectors {
		index |= 2 << detector
	}
	return index
}

func TestChancesAreNearThoseOfEnumeration(t *testing.T) {
	for name, spec := range map[string]experiments.Spec{
		"with boundaries": {OneKind: true, Uneven: 1},
		"on a torus":      {OneKind: true, Uneven: 1, Family: memory.Toric, Rounds: 1},
	} {
		t.Run(name, func(t *testing.T) {
			source, err := Source(spec.Experiment(t))
			require.NoError(t, err)
			var example graph.Example
			for observable := range source.Graph().Observables() {
				exact := enumerate(t, source, observable)
				var apart, doubt float64
				for shot := range uint64(2000) {
					source.Draw(&example, graph.Key{Shot: shot}, 1)
					i := syndrome(unrolled.Ones(example.Shot))
					want := exact[i|1] / (exact[i] + exact[i|1])
					apart, doubt = apart+math.Abs(example.Chances[observable]-want), doubt+min(want, 1-want)
				}
				assert.Less(t, apart, doubt/20, "a hard label would be twice the doubt away")
			}
		})
	}
}

func TestAShotWithTooManyDetectorsKeepsItsHardLabel(t *testing.T) {
	source, err := Source(experiments.Spec{OneKind: true, Distance: 5, Rounds: 20}.Experiment(t))
	require.NoError(t, err)
	var example graph.Example
	source.Draw(&example, graph.Key{}, 0.5)
	assert.Len(t, example.Chances, 1)
	source.Draw(&example, graph.Key{}, 20)
	assert.Nil(t, example.Chances)
}

func TestAddingAnErrorDropsTheChances(t *testing.T) {
	source, err := Source(experiments.Spec{OneKind: true}.Experiment(t))
	require.NoError(t, err)
	var example graph.Example
	source.Draw(&example, graph.Key{}, 0)
	source.Toggle(&example, 0)
	assert.Nil(t, example.Chances)
}

func TestSourceRefusesWhatItCannotSum(t *testing.T) {
	for fragment, spec := range map[string]experiments.Spec{
		"both kinds":   {},
		"fewer rounds": {OneKind: true, Rounds: 1000},
		"too strong":   {OneKind: true, Distance: 5, P: 0.2},
	} {
		_, err := Source(spec.Experiment(t))
		assert.ErrorContains(t, err, fragment)
	}
}
