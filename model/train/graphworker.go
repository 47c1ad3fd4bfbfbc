package train

import (
	"endhw/graph"
	"endhw/internal/kernel/pow2"
	"endhw/internal/kernel/tableconv"
	"endhw/model"
)

// graphWorker runs one shard at a time, forward and backward, in its own memory.
type graphWorker struct {
	*graphTask
	*shard
	examples [tableconv.Shots]graph.Example
	margins  [tableconv.Shots]float64

	tensors   [][]float32 // each is [round][node][shot][channel]
	gradients [][]float32 // nil where no layer has given one yet
	spare     [][]float32

	// These have a row for each node of each kind of round.
	hiddenValues, hiddenGradient []float32
	nodeBiases, biasGradients    [][]float32 // for each layer

	scorer scorer
}

func newGraphWorker(t *graphTask) *graphWorker {
	n := len(t.layers)
	return &graphWorker{
		graphTask: t, tensors: make([][]float32, n+1), gradients: make([][]float32, n+1),
		nodeBiases: make([][]float32, n), biasGradients: make([][]float32, n),
	}
}

// run adds the gradient of a shard's part of the loss to its tally.
func (w *graphWorker) run(s *shard, weights lossWeights) {
	w.shard, s.loss, s.correct = s, 0, 0
	w.forwardStatics()
	w.scorer.prepare(s.lesson, weights, w.parameters.scale(), w.shotShare(), w.sizeWeight(s.lesson))
	for pass := range s.lesson.passes {
		w.feed(s.first + uint64(pass*tableconv.Shots))
		for i := range w.layers {
			w.forward(i)
		}
		w.score()
		for i := len(w.layers) - 1; i >= 0; i-- {
			w.backward(i)
		}
	}
	w.backwardStatics()
}

// shotShare is a usual shot's share of the batch.
func (w *graphWorker) shotShare() float64 { return w.meanNodes / shardNodes / float64(len(w.shards)) }

func (w *graphWorker) size(tensor int) int {
	return w.lesson.nodes * tableconv.Shots * w.strides[tensor]
}

// round returns one round of a tensor's values or gradient, or nil for one that does not exist.
func (w *graphWorker) round(all []float32, round int) []float32 {
	if round < 0 || round >= len(w.lesson.steps) {
		return nil
	}
	size := len(all) / len(w.lesson.steps)
	return all[round*size:][:size]
}

func (w *graphWorker) around(all []float32, round int) tableconv.Rounds[float32] {
	return tableconv.Rounds[float32]{w.round(all, round-1), w.round(all, round), w.round(all, round+1)}
}

func (w *graphWorker) feed(first uint64) {
	var shots [tableconv.Shots]graph.Shot
	for i := range w.examples {
		w.margins[i] = w.lesson.draw(&w.examples[i], &w.options, first+uint64(i))
		shots[i] = w.examples[i].Shot
	}
	w.tensors[0] = tableconv.Floats(w.tensors[0], w.size(0))
	levels := [3]float32{0, float32(w.lesson.graph.Quiet), float32(w.lesson.graph.Fired)}
	for t, step := range w.lesson.steps {
		tableconv.Feed(w.round(w.tensors[0], t), w.strides[0], step, shots[:], levels)
	}
}

// unit is the step that a layer's output will be quantized to, or 0 if training does not round.
func (w *graphWorker) unit(layer int) float32 {
	switch {
	case !w.options.RoundStream:
		return 0
	case layer == len(w.layers)-1:
		return 1.0 / (1 << -pow2.PortExponent)
	}
	return streamStep
}

// ending takes the bias of a layer that is the same at every node, and the rows of one that is not.
func (w *graphWorker) ending(layer, kind int, even, rows []float32) tableconv.Ending {
	e := tableconv.Ending{Bias: even, ReLU: w.parameters.layers[layer].Activation == model.ReLU, Step: w.unit(layer)}
	if w.biases[layer] != nil {
		e.Bias, e.PerNode = rows[kind*w.lesson.graph.Nodes()*w.strides[layer+1]:], true
	}
	return e
}

func (w *graphWorker) forward(i int) {
	l, product := &w.parameters.layers[i], w.layers[i]
	w.tensors[i+1] = tableconv.Floats(w.tensors[i+1], w.size(i+1))
	for t, step := range w.lesson.steps {
		e := w.ending(i, step.Kind, product.paddedBias, w.nodeBiases[i])
		if l.Skip != model.NoSkip {
			e.Addend = w.round(w.tensors[l.Skip], t)
		}
		product.conv.Forward(
			w.lesson.tables[l.Window()],
			w.around(w.tensors[l.Input], t),
			w.round(w.tensors[i+1], t),
			e,
		)
	}
}

// newGradient gives a tensor a gradient that holds stale values.
func (w *graphWorker) newGradient(tensor int) []float32 {
	var reused []float32
	if last := len(w.spare) - 1; last >= 0 {
		reused, w.spare = w.spare[last], w.spare[:last]
	}
	w.gradients[tensor] = tableconv.Floats(reused, w.size(tensor))
	return w.gradients[tensor]
}

// backward turns the gradient of layer i's output into those of all it reads.
func (w *graphWorker) backward(i int) {
	l, product, gradient := &w.parameters.layers[i], w.layers[i], w.gradients[i+1]
	if gradient == nil {
		return // nothing reads this layer
	}
	table, limit := w.lesson.tables[l.Window()], tableconv.Limit{}
	if w.options.RoundStream {
		limit = tableconv.Limit{Size: limitSteps * w.unit(i), Penalty: float32(streamPenalty * w.shotShare())}
	}
	for t, step := range w.lesson.steps {
		e := w.ending(i, step.Kind, product.sums.of(w.shard.gradient), w.biasGradients[i])
		tableconv.Settle(w.round(gradient, t), w.round(w.tensors[i+1], t), w.strides[i+1], e, limit)
		product.conv.AddWeightGradient(
			table,
			w.around(w.tensors[l.Input], t),
			w.round(gradient, t),
			product.packed.of(w.shard.gradient),
		)
	}
	if l.Input > 0 {
		earlier := w.gradients[l.Input]
		if earlier == nil {
			w.newGradient(l.Input)
		}
		for t := range w.lesson.steps {
			product.conv.InputGradient(
				table,
				w.around(gradient, t),
				w.round(w.gradients[l.Input], t),
				w.round(earlier, t),
			)
		}
	}
	w.gradients[i+1] = nil
	if l.Skip != model.NoSkip && w.gradients[l.Skip] == nil {
		w.gradients[l.Skip] = gradient
		return
	}
	if l.Skip != model.NoSkip {
		blend(w.gradients[l.Skip], gradient, 1, 1)
	}
	w.spare = append(w.spare, gradient)
}

// forwardStatics runs the static network, once for the whole shard.
func (w *graphWorker) forwardStatics() {
	if w.hidden == nil {
		return
	}
	rows := w.lesson.rows
	w.hiddenValues = tableconv.Floats(w.hiddenValues, rows.Size(len(w.hidden.paddedBias)))
	w.hidden.conv.Forward(
		rows,
		alone(w.lesson.statics),
		w.hiddenValues,
		tableconv.Ending{Bias: w.hidden.paddedBias, ReLU: true},
	)
	for i, product := range w.biases {
		if product != nil {
			size := rows.Size(w.strides[i+1])
			w.nodeBiases[i], w.biasGradients[i] = tableconv.Floats(
				w.nodeBiases[i],
				size,
			), tableconv.Floats(
				w.biasGradients[i],
				size,
			)
			product.conv.Forward(
				rows,
				alone(w.hiddenValues),
				w.nodeBiases[i],
				tableconv.Ending{Bias: product.paddedBias},
			)
			clear(w.biasGradients[i])
		}
	}
}

func (w *graphWorker) backwardStatics() {
	if w.hidden == nil {
		return
	}
	rows, tally := w.lesson.rows, w.shard.gradient
	back := func(p *product, in, out, gradient []float32, relu bool) {
		tableconv.Settle(
			gradient,
			out,
			len(p.paddedBias),
			tableconv.Ending{Bias: p.sums.of(tally), ReLU: relu},
			tableconv.Limit{},
		)
		p.conv.AddWeightGradient(rows, alone(in), gradient, p.packed.of(tally))
	}
	w.hiddenGradient = tableconv.Floats(w.hiddenGradient, len(w.hiddenValues))
	clear(w.hiddenGradient)
	for i, product := range w.biases {
		if product != nil {
			back(product, w.hiddenValues, w.nodeBiases[i], w.biasGradients[i], false)
			product.conv.InputGradient(rows, alone(w.biasGradients[i]), w.hiddenGradient, w.hiddenGradient)
		}
	}
	back(w.hidden, w.lesson.statics, w.hiddenValues, w.hiddenGradient, true)
}

func alone(round []float32) tableconv.Rounds[float32] { return tableconv.Rounds[float32]{1: round} }

// score runs the head and the losses, and starts the gradient of the last tensor.
func (w *graphWorker) score() {
	last := len(w.layers)
	gradient := w.newGradient(last)
	clear(gradient)
	for shot := range w.examples {
		w.scorer.aim(w.tensors[last], gradient, shot*w.strides[last])
		loss, correct, ofLogScale := w.scorer.score(&w.examples[shot], w.margins[shot])
		w.loss += loss
		w.shard.gradient[w.logScale] += float32(ofLogScale)
		if correct {
			w.correct++
		}
	}
}
