package train

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/graph"
	"endhw/internal/testkit/experiments"
	"endhw/internal/testkit/randomnet"
	"endhw/memory"
	"endhw/model"
)

// coins is a source whose bits are all random.
type coins struct{ graph *graph.Graph }

// softCoins has random chances too.
type softCoins struct{ coins }

func (c softCoins) Draw(e *graph.Example, key graph.Key, strength float64) {
	c.coins.Draw(e, key, strength)
	random := rand.New(rand.NewPCG(key.Shot, key.Seed))
	for range c.graph.Observables() {
		e.Chances = append(e.Chances, random.Float64())
	}
}

func (c coins) Graph() *graph.Graph { return c.graph }

func (c coins) Draw(e *graph.Example, key graph.Key, _ float64) {
	random := rand.New(rand.NewPCG(key.Seed, key.Shot))
	*e = graph.Example{
		Shot:        randomnet.Shots(key.Shot, c.graph, 3)[2],
		Observables: random.Uint64N(1 << c.graph.Observables()),
	}
	for step := range c.graph.Steps {
		for range step.Edges {
			e.Edges = append(e.Edges, uint8(random.IntN(2)))
		}
	}
}

func streaming(t testing.TB, layout graph.Layout, channels, blocks int) *model.Network {
	n, err := model.Streaming(layout, channels, blocks, 1)
	require.NoError(t, err)
	return n
}

func softplus(x float64) float64 { return math.Log1p(math.Exp(x)) }

// graphLoss repeats the definition of the loss for a batch of one shard of one
// pass. The observables' part comes from the float decoder.
func graphLoss(t *testing.T, trainer *Trainer) (loss float64) {
	trainer.loadWeights()
	b := trainer.task.findGradient(Progress{}, 0, 1)
	trainer.parameters.collect(b.gradient, trainer.gradient)
	w := trainer.task.(*graphTask).workers[0]
	g, last := w.lesson.graph, len(w.layers)
	decoder, err := model.NewGraphDecoder(trainer.Network(), g)
	require.NoError(t, err)
	logOdds := make([]float64, g.Observables())
	for shot, e := range w.examples {
		decoder.LogOdds([]graph.Shot{e.Shot}, logOdds)
		for observable, value := range logOdds {
			chance := float64(e.Observables >> observable & 1)
			if e.Chances != nil {
				chance = e.Chances[observable]
			}
			loss += chance*softplus(value) + (1-chance)*softplus(-value)
		}
		port := func(round int, p graph.Port, offset int) float64 {
			if p.Node == graph.None {
				return 0
			}
			return float64(
				w.round(w.tensors[last], round)[(int(p.Node)*len(w.examples)+shot)*w.strides[last]+int(p.Channel)+offset],
			)
		}
		for step := range g.Steps {
			for i, edge := range step.Edges {
				end := step.Index + map[bool]int{true: 1}[edge.Ahead]
				vote := float64(edge.Prior)/graph.PriorUnit + port(step.Index, edge.From, 0) + port(end, edge.To, 0)
				guess := vote + port(step.Index, edge.From, g.Ports) + port(end, edge.To, g.Ports)
				loss += trainer.options.QubitLoss * softplus(guess*(2*float64(e.Edges[step.FirstEdge+i])-1))
			}
		}
	}
	return loss
}

func TestGraphGradientsAgreeWithFiniteDifferences(t *testing.T) {
	for name, c := range map[string]struct {
		seed   uint64
		rounds int
		edges  float64
		soft   bool
	}{
		"the trellis alone": {2, 5, 0, false},
		"one round":         {3, 1, 0, false},
		"edges":             {4, 3, 0.1, false},
		"soft labels":       {2, 5, 0, true},
	} {
		t.Run(name, func(t *testing.T) {
			g := randomnet.Graph(c.seed, c.rounds)
			n := streaming(t, g.Layout, 5, 2)
			o := Defaults(n)
			o.Steps, o.Batch, o.RoundStream, o.QubitLoss = 1, 1, false, c.edges
			var source graph.Source = coins{g}
			if c.soft {
				source = softCoins{coins{g}}
			}
			trainer, err := NewOnGraphs(n, o, []graph.Source{source})
			require.NoError(t, err)
			task := trainer.task.(*graphTask)
			task.lessons[0].passes = 1
			checkGradient(t, trainer, func() float64 {
				loss := graphLoss(t, trainer)
				for i := range trainer.gradient {
					trainer.gradient[i] /= float32(task.workers[0].shotShare())
				}
				return loss
			})
		})
	}
}

func TestARunOnGraphsRepeatsForAnyThreadsAndAfterResuming(t *testing.T) {
	sources := []graph.Source{coins{randomnet.Graph(1, 40)}, coins{randomnet.Graph(2, 30)}}
	n := streaming(t, sources[0].Graph().Layout, 4, 1)
	o := Defaults(n)
	o.Steps, o.MaxWeight = 4, 7
	begin := func(threads int) *Trainer {
		trainer, err := NewOnGraphs(n, o, sources)
		require.NoError(t, err)
		trainer.Threads = threads
		return trainer
	}
	want, stopped, path := finish(t, begin(1)), begin(3), filepath.Join(t.TempDir(), "run.checkpoint")
	require.NoError(t, stopped.Step())
	require.NoError(t, stopped.SaveCheckpoint(path))
	resumed, err := ResumeOnGraphs(path, sources)
	require.NoError(t, err)
	assert.Equal(t, want, finish(t, resumed))
	assert.NotEqual(t, n.Statics, want.Statics)

	_, err = ResumeOnGraphs(path, sources[:1])
	assert.ErrorContains(t, err, "give the same --dem")
	_, err = Resume(path, nil)
	assert.ErrorContains(t, err, "give the same --dem")
}

func TestARunOnGraphsRefusesWhatItCannotDo(t *testing.T) {
	g := randomnet.Graph(1, 3)
	n := streaming(t, g.Layout, 4, 1)
	o := Defaults(n)
	o.Steps = 1
	sized := o
	sized.Distance = 5
	for message, c := range map[string]struct {
		network *model.Network
		options Options
		sources []graph.Source
	}{
		"nothing to train on":          {n, o, nil},
		"2 of 2: it has 100000 rounds": {n, o, []graph.Source{coins{g}, coins{randomnet.Graph(1, 100_000)}}},
		"only on a toric lattice":      {compact(t, 8, 1), o, []graph.Source{coins{g}}},
		"leave out -L":                 {n, sized, []graph.Source{coins{g}}},
	} {
		_, err := NewOnGraphs(c.network, c.options, c.sources)
		assert.ErrorContains(t, err, message)
	}
	_, err := New(n, o, nil)
	assert.ErrorContains(t, err, "use NewOnGraphs")
}

// savedSources is what the checkpoint of format version 2 was trained on.
func savedSources(t testing.TB) []graph.Source {
	e, err := memory.Load("../../golden/testdata/surface.dem")
	require.NoError(t, err)
	return []graph.Source{e}
}

// This file has format version 2. It must resume for ever.
func TestASavedRunOnGraphsStillResumes(t *testing.T) {
	trainer, err := ResumeOnGraphs("testdata/streaming-v2.checkpoint", savedSources(t))
	require.NoError(t, err)
	assert.Equal(t, 200, trainer.Progress().Steps)
	want, err := model.Load("../testdata/streaming-v2.safetensors")
	require.NoError(t, err)
	for i, layer := range finish(t, trainer).Layers {
		assert.InDeltaSlice(t, want.Layers[i].Weights, layer.Weights, 1e-4, layer.Name)
	}
}

func TestLightShotsAreHalfOfAShortestLogicalError(t *testing.T) {
	e := experiments.Spec{Rounds: 4}.Experiment(t)
	var example graph.Example
	e.Draw(&example, graph.Key{}, 0)
	key := func(flip uint64) string { return fmt.Sprintf("%x %d", example.Shot, example.Observables^flip) }
	singles, pairs := map[string]bool{}, map[string]bool{}
	for first := range e.Errors() {
		e.Toggle(&example, first)
		singles[key(0)] = true
		for second := range first {
			e.Toggle(&example, second)
			pairs[key(0)] = true
			e.Toggle(&example, second)
		}
		e.Toggle(&example, first)
	}
	l, seen := newLight(e), map[string]bool{}
	for seed := range uint64(200) {
		l.draw(&example, rand.New(rand.NewPCG(seed, 0)))
		require.True(t, singles[key(0)], "at d=3 it is one error")
		require.True(t, pairs[key(1)], "and two others give its detectors with the other observable")
		seen[key(0)] = true
	}
	assert.Greater(t, len(seen), 50)
}

func TestLightShotsOnATorusCountItsFirstCutOnce(t *testing.T) {
	assert.Len(t, newLight(experiments.Spec{Family: memory.Toric, Distance: 4}.Experiment(t)).cuts, 4)
}

func TestBoostRaisesOnlyWeakNoise(t *testing.T) {
	p := newParameters(streaming(t, memory.Layout(), 2, 1), true, false)
	fired := func(strength, boost float64) float64 {
		l, count := newLesson(experiments.Spec{Distance: 5, P: strength}.Experiment(t), p, &Options{Boost: boost}), 0
		var example graph.Example
		for shot := range uint64(500) {
			l.draw(&example, &Options{Seed: 1}, shot)
			count += bytes.Count(example.Shot, []byte{1})
		}
		return float64(count) / 500 / float64(len(example.Shot))
	}
	assert.InDelta(t, 0.015, fired(0.001, 0), 0.003)
	assert.InDelta(t, 0.078, fired(0.001, 0.12), 0.01) // two thirds of the way up, less those that cancel
	assert.Equal(t, fired(0.01, 0), fired(0.01, 0.12))
}
