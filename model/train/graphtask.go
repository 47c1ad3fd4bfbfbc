package train

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"endhw/graph"
	"endhw/internal/kernel/tableconv"
	"endhw/model"
)

const (
	// shardNodes is about how many nodes a shard has, over all its shots and rounds.
	// Equal shards give each source an equal share of the time, whatever its size.
	shardNodes    = 2300
	defaultShards = 6
	// maxShotValues bounds a shot's activations, which training must keep.
	maxShotValues = 1 << 25
)

// NewOnGraphs starts a run from a network on a graph, which it does not change.
// Each shard of each batch draws its shots from one of the sources, chosen evenly.
func NewOnGraphs(start *model.Network, o Options, sources []graph.Source) (*Trainer, error) {
	if len(sources) == 0 {
		return nil, errors.New("there is nothing to train on: give at least one source of shots")
	}
	for i, source := range sources {
		if err := checkSource(start, source); err != nil {
			return nil, fmt.Errorf("error model %d of %d: %w", i+1, len(sources), err)
		}
	}
	if err := o.validateOnGraphs(start); err != nil {
		return nil, err
	}
	p := newParameters(start, o.Untied, false)
	return newTrainer(start, o, p, newGraphTask(start, o, p, sources)), nil
}

func checkSource(n *model.Network, source graph.Source) error {
	if source == nil {
		return errors.New("it is nil")
	}
	g := source.Graph()
	if err := n.Fits(g); err != nil {
		return err
	}
	values := 0
	for _, layer := range n.Layers {
		values += g.Nodes() * tableconv.Stride(layer.Out)
	}
	if most := max(1, maxShotValues/values); g.Rounds() > most {
		return fmt.Errorf(
			"it has %d rounds, and this network trains on up to %d: give the same circuit with about 10, "+
				"since the model will run on any number",
			g.Rounds(),
			most,
		)
	}
	return nil
}

// product is one matrix of weights, with its places among the values and in a tally.
type product struct {
	conv          *tableconv.Conv
	weights, bias span
	paddedBias    []float32
	packed, sums  span // the gradients of the weights and of the padded bias
}

// graphTask trains on any graphs of one layout.
type graphTask struct {
	options    Options
	parameters *parameters
	lessons    []*lesson
	meanNodes  float64 // in a shot
	strides    []int   // of each tensor

	products []*product
	layers   []*product
	hidden   *product   // the static network's first layer, or nil
	biases   []*product // for each layer, the static network's output, or nil
	logScale int        // its gradient's place in a tally, which is the last

	shards   []shard
	workers  []*graphWorker
	gradient []float32
}

// shard is some shots of one lesson, and what they add up to.
type shard struct {
	lesson   *lesson
	first    uint64
	gradient []float32
	loss     float64
	correct  int
}

func newGraphTask(start *model.Network, o Options, p *parameters, sources []graph.Source) *graphTask {
	t := &graphTask{options: o, parameters: p, gradient: make([]float32, len(p.values))}
	t.addProducts(start.Layout)
	var shots float64 // in a shard, on average
	for _, source := range sources {
		l := newLesson(source, p, &o)
		t.lessons = append(t.lessons, l)
		t.meanNodes += float64(l.nodes) / float64(len(sources))
		shots += float64(l.passes*tableconv.Shots) / float64(len(sources))
	}
	t.shards = make([]shard, defaultShards)
	if o.Batch > 0 {
		t.shards = make([]shard, max(1, int(math.Round(float64(o.Batch)/shots))))
	}
	for i := range t.shards {
		t.shards[i].gradient = tableconv.Floats(nil, t.logScale+1)
	}
	return t
}

// sizeWeight weighs a lesson's observables. A large shot has more edges, so they weigh more to match.
func (t *graphTask) sizeWeight(l *lesson) float64 {
	size := float64(l.nodes) / t.meanNodes
	if t.options.RootSizes {
		return math.Sqrt(size)
	}
	return size
}

func (t *graphTask) addProducts(layout graph.Layout) {
	p, hidden := t.parameters, t.parameters.staticBias.length
	t.strides = []int{tableconv.InputStride(layout.Inputs)}
	if hidden > 0 {
		conv := tableconv.NewConv(hidden, 1, layout.Statics, tableconv.InputStride(layout.Statics))
		t.hidden = t.addProduct(conv, p.staticWeights, p.staticBias)
	}
	for _, l := range p.layers {
		var static *product
		bias := l.bias
		if l.static.length > 0 { // and then the static output carries the layer's own bias too
			static, bias = t.addProduct(
				tableconv.NewConv(l.Out, 1, hidden, tableconv.Stride(hidden)),
				l.static,
				bias,
			), span{}
		}
		t.layers = append(
			t.layers,
			t.addProduct(tableconv.NewConv(l.Out, l.Taps, l.In, t.strides[l.Input]), l.weights, bias),
		)
		t.biases, t.strides = append(t.biases, static), append(t.strides, tableconv.Stride(l.Out))
	}
}

func (t *graphTask) addProduct(conv *tableconv.Conv, weights, bias span) *product {
	added := &product{
		conv:       conv,
		weights:    weights,
		bias:       bias,
		paddedBias: make([]float32, tableconv.Stride(bias.length)),
	}
	added.packed = span{t.logScale, conv.GradientSize()}
	added.sums = span{t.logScale + added.packed.length, len(added.paddedBias)}
	t.logScale += added.packed.length + added.sums.length
	t.products = append(t.products, added)
	return added
}

// digest covers each source's noise, and some of its shots.
func (t *graphTask) digest() string {
	const shots = 4
	hash := sha256.New()
	var example graph.Example
	for _, l := range t.lessons {
		for shot := range uint64(shots) {
			l.source.Draw(&example, graph.Key{Stream: graph.Training, Shot: shot}, 1)
			hash.Write(example.Shot)
		}
		for _, round := range l.graph.Kinds {
			for _, edge := range round.Edges {
				hash.Write([]byte{byte(edge.Prior)})
			}
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (t *graphTask) load(threads int) {
	share(len(t.products), threads, func(i int) {
		product, values := t.products[i], t.parameters.values
		product.conv.Load(product.weights.of(values))
		copy(product.paddedBias, product.bias.of(values))
	})
}

func (t *graphTask) findGradient(after Progress, done float64, threads int) (b batch) {
	random := rand.New(rand.NewPCG(t.options.Seed, uint64(after.Steps)))
	for i := range t.shards {
		s := &t.shards[i]
		s.lesson, s.first = t.lessons[random.IntN(len(t.lessons))], after.Shots+uint64(b.shots)
		b.shots += s.lesson.passes * tableconv.Shots
	}
	busy := min(threads, len(t.shards))
	for len(t.workers) < busy {
		t.workers = append(t.workers, newGraphWorker(t))
	}
	idle := make(chan *graphWorker, busy)
	for _, w := range t.workers[:busy] {
		idle <- w
	}
	share(len(t.shards), busy, func(i int) {
		w := <-idle
		w.run(&t.shards[i], t.options.lossAt(done))
		idle <- w
	})

	// The shards add up in order, so that the threads change nothing.
	total := t.shards[0].gradient
	for i, s := range t.shards {
		b.loss, b.correct = b.loss+s.loss, b.correct+s.correct
		if i > 0 {
			drain(total, s.gradient)
		}
	}
	share(len(t.products), threads, func(i int) {
		product := t.products[i]
		product.conv.Unpack(product.packed.of(total), product.weights.of(t.gradient))
		copy(product.bias.of(t.gradient), product.sums.of(total))
	})
	t.parameters.logScale.of(t.gradient)[0] = total[t.logScale]
	clear(total)
	b.gradient = t.gradient
	return b
}
