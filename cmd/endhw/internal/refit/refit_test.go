package refit

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/graph"
	"endhw/internal/kernel/unrolled"
	"endhw/internal/testkit/experiments"
	"endhw/memory"
)

// tally is some shots, with how often each detector fired and the observable flipped.
type tally struct {
	shots  []graph.Shot
	firing []float64
	flips  float64
}

func sample(from graph.Source, shots int) tally {
	found := tally{firing: make([]float64, from.Graph().Detectors())}
	for shot := range uint64(shots) {
		var example graph.Example
		from.Draw(&example, graph.Key{Shot: shot}, 1)
		for _, detector := range unrolled.Ones(example.Shot) {
			found.firing[detector] += 1 / float64(shots)
		}
		found.shots, found.flips = append(
			found.shots,
			example.Shot,
		), found.flips+float64(
			example.Observables,
		)/float64(
			shots,
		)
	}
	return found
}

func guesses(n *noise) (rates []float64) {
	for _, p := range n.parameters {
		rates = append(rates, math.Exp(p.guess))
	}
	return rates
}

// leaked is the share of the time for which a qubit is leaked, in a long run.
func (s *source) leaked(qubit int) float64 {
	q := &s.qubits[qubit]
	return s.rates[q.start] / (1 - q.stay(s.rates))
}

func TestTheSquaresOfARotatedCodeAreItsDataQubits(t *testing.T) {
	bySize := map[int]int{}
	for _, nodes := range squares(experiments.Spec{Distance: 5}.Experiment(t).Graph()) {
		bySize[len(nodes)]++
	}
	assert.Equal(t, map[int]int{2: 4, 3: 12, 4: 9}, bySize)
}

func TestEachErrorIsAFaultThatDoesTheSame(t *testing.T) {
	for _, family := range []memory.Family{memory.Rotated, memory.Unrotated, memory.Toric} {
		e := experiments.Spec{Family: family, Rounds: 6}.Experiment(t)
		n := newNoise(e)
		var faults []unrolled.Error
		for i := range n.faults {
			alone := graph.Example{Shot: make([]uint8, e.Detectors()), Edges: make([]uint8, len(n.edges))}
			n.apply(&n.faults[i], &alone)
			faults = append(faults, unrolled.Error{
				Detectors: unrolled.Ones(alone.Shot), Edges: unrolled.Ones(alone.Edges), Observables: alone.Observables,
			})
		}
		for _, want := range unrolled.Errors(e) {
			i := slices.IndexFunc(faults, func(f unrolled.Error) bool { return slices.Equal(f.Edges, want.Edges) })
			require.GreaterOrEqual(t, i, 0, "%s lacks %v", family, want)
			require.Equal(t, want, faults[i], family)
		}
	}
}

func TestTheFitFollowsTheShotsAndNotTheErrorModel(t *testing.T) {
	const shots = 40_000
	device := sample(experiments.Spec{Rounds: 6, P: 0.008, Uneven: 2}.Experiment(t), shots)
	fitted, err := Source(t.Context(), experiments.Spec{Rounds: 6, P: 0.003}.Experiment(t), device.shots)
	require.NoError(t, err)
	copied := sample(fitted, shots)
	assert.InDeltaSlice(t, device.firing, copied.firing, 0.01)
	assert.InDelta(t, device.flips, copied.flips, 0.01, "the fit never saw these")
}

func TestTheFitFindsTheQubitThatLeaks(t *testing.T) {
	e := experiments.Spec{Rounds: 15}.Experiment(t)
	n := newNoise(e)
	rates, leaky := guesses(n), slices.IndexFunc(n.qubits, func(q qubit) bool { return len(q.nodes) == 4 })
	for _, q := range n.qubits {
		rates[q.start] = 0
	}
	rates[n.qubits[leaky].start], rates[n.qubits[leaky].end] = 0.02, 0.35
	device := newSource(n, rates)

	fitted, err := Source(t.Context(), e, sample(device, 20_000).shots)
	require.NoError(t, err)
	found := fitted.(*source)
	assert.InEpsilon(t, device.leaked(leaky), found.leaked(leaky), 0.25)
	assert.InEpsilon(t, 0.35, found.rates[n.qubits[leaky].end], 0.25)
	for i := range n.qubits {
		if i != leaky {
			assert.Less(t, found.leaked(i), device.leaked(leaky)/10, "qubit %d", i)
		}
	}
}

func TestTheGradientAgreesWithFiniteDifferences(t *testing.T) {
	e := experiments.Spec{Rounds: 4}.Experiment(t)
	n := newNoise(e)
	targets, f := n.targets(newRecord(n.timeline, sample(e, 500).shots)), newFitting(n)
	offsets := make([]float64, len(n.parameters))
	total := func(slope float64) (sum float64) {
		f.moveTo(offsets)
		for i := range targets {
			sum += f.predict(&targets[i], slope)
		}
		return sum
	}
	before := total(1)
	gradient, q := slices.Clone(f.gradient), n.qubits[0]
	for _, p := range append([]int{q.start, q.end, q.faults[2][0].parameters[0]}, n.faults[0].parameters...) {
		const step = 1e-6
		offsets[p] = step
		assert.InEpsilon(t, (total(0)-before)/step, gradient[p], 1e-3, "parameter %d", p)
		offsets[p] = 0
	}
}

func TestShotsThatShowNoRatesStillGiveANoise(t *testing.T) {
	e := experiments.Spec{}.Experiment(t)
	for bit := range uint8(2) {
		fitted, err := Source(t.Context(), e, []graph.Shot{slices.Repeat([]uint8{bit}, e.Detectors())})
		require.NoError(t, err)
		assert.InDelta(t, 0.1, slices.Max(sample(fitted, 1000).firing), 0.09)
	}
}

func TestSourceStopsWhenCancelledAndRefusesALongRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	e := experiments.Spec{}.Experiment(t)
	_, err := Source(ctx, e, sample(e, 10).shots)
	require.ErrorIs(t, err, context.Canceled)
	_, err = Source(t.Context(), experiments.Spec{Rounds: 100_000}.Experiment(t), nil)
	assert.ErrorContains(t, err, "a shorter run")
}

func TestMixTakesItsShareOfRecordedShots(t *testing.T) {
	quiet, noisy := experiments.Spec{P: 1e-9}.Experiment(t), experiments.Spec{P: 0.3}.Experiment(t)
	assert.InDelta(t, 0.2*0.5, sample(Mix(quiet, noisy, 0.2), 5000).flips, 0.015)
}

func TestALargerRecordingGetsALargerShare(t *testing.T) {
	assert.InDeltaSlice(t, []float64{0.2, 0.5, 7.0 / 11}, Shares(0.5, []float64{1, 4, 7}), 1e-12)
	assert.Equal(t, []float64{0, 0}, Shares(0, []float64{1, 9}))
	assert.Equal(t, []float64{1, 1}, Shares(1, []float64{1, 9}))
}

func TestNothingHappensWithoutAStrength(t *testing.T) {
	n := newNoise(experiments.Spec{}.Experiment(t))
	var example graph.Example
	for _, strength := range []float64{0, math.NaN()} {
		newSource(n, guesses(n)).Draw(&example, graph.Key{}, strength)
		assert.Empty(t, unrolled.Ones(example.Edges))
	}
}
