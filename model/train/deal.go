package train

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"endhw/graph"
	"endhw/internal/kernel/tableconv"
	"endhw/internal/kernel/trellis"
	"endhw/internal/kernel/unrolled"
	"endhw/model/train/internal/wire"
	"endhw/toric"
)

// dealer is a task that can give its shots and its tables to another process.
type dealer interface {
	digest() string
	// deal draws one process's part of a batch. It also says how large the whole is.
	deal(now moment, to place, threads int) ([]*group, batch)
	tables(lesson int) ([]wire.Array, error)
	rounding(layer int) rounding
}

// rounding is the step that a layer's output is rounded to, or 0, and the size past which it pays a penalty.
type rounding struct {
	Step  float32 `json:"step"`
	Limit float32 `json:"limit"`
}

// group is some shots of one lattice or one graph.
type group struct {
	Lesson int `json:"lesson"`
	// Shard is how many shots share a norm's statistics.
	Shard int `json:"shard"`
	// Share weighs each shot's losses, and Size its observables' once more.
	Share float64 `json:"share"`
	Size  float64 `json:"size"`

	observables int
	shots       []dealtShot
}

type dealtShot struct {
	detectors []uint8
	flips     uint64
	labels    []float32 // for each observable, what to learn as its chance of being 1; nil for its flip
	margin    float32   // the log-odds by which it must be got right
	targets   []float32 // the chance that each guess's event happened; nil for a recorded shot
}

func (g *group) arrays() []wire.Array {
	var detectors, flips []uint8
	var labels, targets, margins []float32
	for _, shot := range g.shots {
		detectors, targets = append(detectors, shot.detectors...), append(targets, shot.targets...)
		margins = append(margins, shot.margin)
		for observable := range g.observables {
			flips = append(flips, uint8(shot.flips>>observable&1))
			if shot.labels == nil {
				labels = append(labels, float32(flips[len(flips)-1]))
			}
		}
		labels = append(labels, shot.labels...)
	}
	n := len(g.shots)
	return []wire.Array{
		wire.Of("detectors", detectors, n, len(detectors)/n), wire.Of("flips", flips, n, g.observables),
		wire.Of("targets", targets, n, len(targets)/n), wire.Of("margins", margins, n, 1),
		wire.Of("labels", labels, n, g.observables),
	}
}

// graphTables describes a graph as package unrolled does.
func graphTables(g *graph.Graph, p *parameters, maxVote float32) ([]wire.Array, error) {
	u, err := unrolled.New(g)
	if err != nil {
		return nil, err
	}
	table := func(name string, t unrolled.Table) wire.Array { return wire.Of(name, t.Indices, t.Shape...) }
	arrays := []wire.Array{
		table("inputs", u.Inputs), table("kinds", u.Kinds), table("from", u.From), table("to", u.To),
		wire.Of("priors", u.Priors), wire.Of("levels", []float32{float32(g.Quiet), float32(g.Fired)}),
		wire.Of("max_vote", []float32{maxVote}),
	}
	for window := range p.windows() {
		arrays = append(arrays, table(fmt.Sprint("taps", window), u.Taps(window)))
	}
	for i, cuts := range u.Observables {
		arrays = append(arrays, table(fmt.Sprint("along", i), cuts.Along), table(fmt.Sprint("across", i), cuts.Across),
			table(fmt.Sprint("peeled", i), cuts.Peeled))
	}
	var statics []float32
	for _, round := range g.Kinds {
		for _, input := range slices.Concat(round.Statics...) {
			statics = append(statics, float32(input)/graph.StaticUnit)
		}
	}
	return append(arrays, wire.Of("statics", statics, len(g.Kinds)*g.Nodes(), g.Statics)), nil
}

// A lattice's lesson is its size.
func (t *latticeTask) deal(now moment, to place, threads int) ([]*group, batch) {
	g := t.geometry(t.options.distanceAt(now.Steps, now.Done))
	each := g.layout.Shots()
	whole := batch{shots: g.shards * each, distance: g.lattice.Distance()}
	first, end := to.part(g.shards)
	if first == end {
		return nil, whole
	}
	shots := make([]dealtShot, (end-first)*each)
	share(len(shots), threads, func(i int) {
		var e example
		t.shots.draw(&e, g, now.Shots+uint64(first*each+i))
		shots[i] = dealtShot{detectors: e.syndrome, flips: uint64(e.class)}
		for k := 0; e.targets != nil && k < len(g.guesses); k++ {
			shots[i].targets = append(shots[i].targets, e.targets[g.guesses[k].target])
		}
	})
	dealt := &group{Lesson: whole.distance, Shard: each, Share: 1 / float64(whole.shots), Size: 1}
	dealt.observables, dealt.shots = toric.Observables, shots
	return []*group{dealt}, whole
}

func (t *latticeTask) tables(distance int) ([]wire.Array, error) {
	g, p := t.geometry(distance), t.parameters
	arrays, err := graphTables(g.lattice.Graph(t.start.Grid), p, math.MaxFloat32)
	ports := p.layers[len(p.layers)-1].Out - p.guesses
	for side, name := range []string{"guess_from", "guess_to"} {
		var outputs []int32
		for _, guess := range g.guesses {
			outputs = append(outputs, int32(guess.nodes[side]*p.guesses+guess.channel[side]-ports))
		}
		arrays = append(arrays, wire.Of(name, outputs))
	}
	return arrays, err
}

func (t *latticeTask) rounding(layer int) rounding {
	if !t.parameters.layers[layer].inStream {
		return rounding{}
	}
	return rounding{streamStep, streamLimit}
}

// Up to defaultShards shards, the batch is the one that findGradient takes. A larger one has no more
// lessons than that, since another framework is fast only on many shots of one graph.
func (t *graphTask) deal(now moment, to place, threads int) (groups []*group, whole batch) {
	random := rand.New(rand.NewPCG(t.options.Seed, uint64(now.Steps)))
	chosen := make([]int, min(len(t.shards), defaultShards))
	for i := range chosen {
		chosen[i] = random.IntN(len(t.lessons))
	}
	first, end := to.part(len(t.shards))
	for i := range t.shards {
		lesson := chosen[i*len(chosen)/len(t.shards)]
		l := t.lessons[lesson]
		if i >= first && i < end {
			if len(groups) == 0 || groups[len(groups)-1].Lesson != lesson {
				groups = append(groups, &group{
					Lesson: lesson, Share: newGraphWorker(t).shotShare(), Size: t.sizeWeight(l),
					observables: l.graph.Observables(),
				})
			}
			last := groups[len(groups)-1]
			last.shots = append(last.shots, t.drawShard(l, now.Shots+uint64(whole.shots), threads)...)
		}
		whole.shots += l.passes * tableconv.Shots
	}
	return splitRecorded(groups), whole
}

// splitRecorded gives recorded shots groups of their own, since they have no targets and a group's arrays are square.
func splitRecorded(groups []*group) (split []*group) {
	for _, g := range groups {
		for _, recorded := range []bool{false, true} {
			part := *g
			part.shots = slices.DeleteFunc(slices.Clone(g.shots), func(s dealtShot) bool {
				return (s.targets == nil) != recorded
			})
			if len(part.shots) > 0 {
				split = append(split, &part)
			}
		}
	}
	return split
}

func (t *graphTask) drawShard(l *lesson, first uint64, threads int) []dealtShot {
	shots := make([]dealtShot, l.passes*tableconv.Shots)
	share(len(shots), threads, func(i int) {
		var e graph.Example
		margin := l.draw(&e, &t.options, first+uint64(i))
		shots[i] = dealtShot{detectors: e.Shot, flips: e.Observables, margin: float32(margin)}
		for _, chance := range e.Chances {
			shots[i].labels = append(shots[i].labels, float32(chance))
		}
		for _, happened := range e.Edges {
			shots[i].targets = append(shots[i].targets, float32(happened))
		}
	})
	return shots
}

func (t *graphTask) tables(lesson int) ([]wire.Array, error) {
	return graphTables(t.lessons[lesson].graph, t.parameters, trellis.MaxVote)
}

func (t *graphTask) rounding(layer int) rounding {
	step := newGraphWorker(t).unit(layer)
	return rounding{step, limitSteps * step}
}
