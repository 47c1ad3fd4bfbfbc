package lift

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/decode"
	"endhw/export/stim"
	"endhw/graph"
	"endhw/internal/kernel/d4"
	"endhw/model"
	"endhw/model/train"
	"endhw/model/zoo"
	"endhw/toric"
)

func liftedFast(t *testing.T) (compact, lifted *decode.Model, e *decode.Experiment) {
	t.Helper()
	network, err := zoo.Load("fast")
	require.NoError(t, err)
	onGraph, err := Compact(network, 1)
	require.NoError(t, err)
	var text bytes.Buffer
	require.NoError(t, stim.WriteErrorModel(&text, toric.MustNew(6), network.Info.Noise))
	e, err = decode.ReadErrorModel(&text, "torus.dem")
	require.NoError(t, err)
	return &decode.Model{Float: network}, &decode.Model{Float: onGraph}, e
}

func TestLiftingChangesNoLogit(t *testing.T) {
	compact, lifted, e := liftedFast(t)
	syndromes, _ := toric.Sampler{Lattice: e.Lattice(), Noise: e.Noise()}.Shots(0, 30)
	var shots [][]uint8
	for _, syndrome := range syndromes {
		shots = append(shots, syndrome)
	}
	predict := func(m *decode.Model) []decode.Prediction {
		decoder, err := decode.NewDecoder(m, e)
		require.NoError(t, err)
		decoder.Soft = true
		predictions, err := decoder.Decode(t.Context(), shots)
		require.NoError(t, err)
		return predictions
	}
	want, got := predict(compact), predict(lifted)
	for shot := range shots {
		for class, logit := range want[shot].Logits {
			assert.InDelta(t, logit-want[shot].Logits[0], got[shot].Logits[class]-got[shot].Logits[0], 1e-3)
		}
	}
}

func TestTrainingKeepsTheBlocksTied(t *testing.T) {
	_, lifted, e := liftedFast(t)
	e, err := e.For(lifted)
	require.NoError(t, err)
	for _, untied := range []bool{false, true} {
		options := train.Defaults(lifted.Float)
		options.Steps, options.Batch, options.Untied = 100, 6, untied
		trainer, err := train.NewOnGraphs(lifted.Float, options, []graph.Source{e.Memory()})
		require.NoError(t, err)
		require.NoError(t, trainer.Step())
		before, after := lifted.Float.Layers[1], trainer.Network().Layers[1]
		assert.False(t, slices.Equal(before.Weights, after.Weights))
		orbits := d4.Orbits(after.Out, after.Taps, after.In, d4.Regular, d4.Regular)
		assert.Equal(t, !untied, d4.Tied(after.Weights, orbits))
	}
}

func TestOnlyACompactNetworkIsLifted(t *testing.T) {
	paper, err := model.Paper([]int{8}, 1, 1)
	require.NoError(t, err)
	_, err = Compact(paper, 1)
	assert.ErrorContains(t, err, "is not a compact network")
}
