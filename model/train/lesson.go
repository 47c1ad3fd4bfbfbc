package train

import (
	"math"
	"math/rand/v2"
	"slices"

	"endhw/graph"
	"endhw/internal/kernel/tableconv"
	"endhw/internal/kernel/trellis"
)

// lesson is what training on one source needs, made once.
type lesson struct {
	source graph.Source
	graph  *graph.Graph
	steps  []graph.Step
	tables tableconv.Tables
	head   *trellis.Tables[float32]
	light  *light // nil for no light shots
	// statics has a row for each node of each kind of round, and rows is its table.
	statics []float32
	rows    *tableconv.Table

	nodes    int     // in a shot
	passes   int     // of tableconv.Shots shots, in a shard
	strength float64 // the most that the noise is multiplied by
}

func newLesson(source graph.Source, p *parameters, o *Options) *lesson {
	g := source.Graph()
	l := &lesson{source: source, graph: g, steps: slices.Collect(g.Steps), tables: tableconv.Tables{}}
	for _, layer := range p.layers {
		l.tables.Add(g, layer.Window())
	}
	portStride := tableconv.Stride(p.layers[len(p.layers)-1].Out)
	l.head = trellis.NewTables(g, trellis.FloatFormat(g, tableconv.Shots*portStride))

	stride := tableconv.InputStride(g.Statics)
	l.rows = tableconv.NewRows(len(g.Kinds) * g.Nodes())
	l.statics = make([]float32, l.rows.Size(stride))
	for kind, round := range g.Kinds {
		for node, inputs := range round.Statics {
			for i, input := range inputs {
				l.statics[(kind*g.Nodes()+node)*stride+i] = float32(input) / graph.StaticUnit
			}
		}
	}
	l.nodes = len(l.steps) * g.Nodes()
	l.passes = max(1, int(math.Round(shardNodes/float64(l.nodes*tableconv.Shots))))
	l.strength = max(1, min(maxStrength, o.Boost/errorsPerDetector(g)))
	// Where the noise needs no boost, light shots never happen, and would only mislead.
	if errors, listed := source.(graph.Catalogue); listed && l.strength > 1 && o.LightShare > 0 {
		l.light = newLight(errors)
	}
	return l
}

// maxStrength bounds the boost, for a graph with almost no noise.
const maxStrength = 100

// errorsPerDetector is how many edges that happen touch a detector, on average. It is a divisor, so never 0.
func errorsPerDetector(g *graph.Graph) float64 {
	var touches float64
	for _, run := range g.Runs {
		for _, edge := range g.Kinds[run.Kind].Edges {
			chance := float64(run.Rounds) / (1 + math.Exp(float64(edge.Prior)/graph.PriorUnit))
			touches += chance
			if edge.To.Node != graph.None {
				touches += chance
			}
		}
	}
	return max(touches/float64(max(1, g.Detectors())), math.SmallestNonzeroFloat64)
}

// draw gives the example of a shot's number. Boosted shots lean toward the top strength.
// It returns the log-odds by which the shot must be got right.
func (l *lesson) draw(to *graph.Example, o *Options, shot uint64) (margin float64) {
	random, strength := rand.New(rand.NewPCG(shot, o.Seed)), 1.0
	if l.light != nil && random.Float64() < o.LightShare {
		l.light.draw(to, random)
		return lightMargin * math.Log(min(l.strength, maxMarginStrength))
	}
	if random.Float64() >= o.LowNoiseShare {
		strength += (l.strength - 1) * math.Sqrt(random.Float64())
	}
	l.source.Draw(to, graph.Key{Seed: o.Seed, Stream: graph.Training, Shot: shot}, strength)
	return 0
}
