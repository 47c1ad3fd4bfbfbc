// Package lift rewrites a compact network as a network on a graph, which can then learn to read each qubit's noise.
package lift

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"endhw/export/stim"
	"endhw/graph"
	"endhw/internal/kernel/d4"
	"endhw/internal/kernel/pow2"
	"endhw/memory"
	"endhw/model"
	"endhw/quant"
	"endhw/toric"
)

// Compact returns a network for the graphs of package memory. On a torus under
// the noise that n was trained for, it gives n's answers.
func Compact(n *model.Network, seed uint64) (*model.Network, error) {
	if n.Head != model.CutVotes || n.Info.Architecture != model.CompactArchitecture {
		return nil, fmt.Errorf("%s is not a %s network, so it cannot become a %s one: leave out --arch",
			n.Info.Name, model.CompactArchitecture, model.StreamingArchitecture)
	}
	// Its calibration tells how large each layer's values are.
	quantized, err := quant.Quantize(n, quant.Int8)
	if err != nil {
		return nil, err
	}
	torus, err := torusGraph(n.Info.Noise)
	if err != nil {
		return nil, err
	}
	last := len(n.Layers) - 1
	lifted, err := model.Streaming(torus.Layout, n.Layers[0].Out, last/2, seed)
	if err != nil {
		return nil, err
	}
	if len(lifted.Layers) != len(n.Layers) {
		return nil, fmt.Errorf("%s has %d layers, and a compact network has two for each block and two more",
			n.Info.Name, len(n.Layers))
	}
	lifted.Info.Name, lifted.Info.Commands = n.Info.Name, slices.Clone(n.Info.Commands)
	for _, output := range lifted.Statics.Outputs {
		clear(output)
	}

	// A graph's tensors all have one scale. A ReLU's can change to that, if the next layer undoes the change.
	gains := []float32{1}
	for i, layer := range n.Layers[:last] {
		gain := float32(1)
		if layer.Activation == model.ReLU {
			gain = float32(math.Ldexp(1, pow2.StreamExponent-quantized.Layers[i].Exponent))
		}
		lifted.Layers[i] = turned(layer, gains[layer.Input], gain)
		gains = append(gains, gain)
	}
	readLevels(&lifted.Layers[0], torus)
	facePorts(&lifted.Layers[last], n.Layers[last], n.Scale, torus)
	return lifted, lifted.Validate()
}

func torusGraph(noise toric.Noise) (*graph.Graph, error) {
	const distinctNeighbours = 5
	var text bytes.Buffer
	even := toric.Depolarizing(noise.Strength())
	if err := stim.WriteErrorModel(&text, toric.MustNew(distinctNeighbours), even); err != nil {
		return nil, err
	}
	e, err := memory.Read(&text, "a torus")
	if err != nil {
		return nil, err
	}
	return e.Graph(), nil
}

// graphTap is where a lattice's tap lies in a graph, which draws the checks an eighth of a turn further round.
var graphTap = [toric.Taps]int{0, 5, 6, 7, 8, 2, 3, 4, 1}

// graphChannel reorders a group of channels to match, so that the weights are still tied.
func graphChannel(channel int) int {
	element := d4.Element(channel % d4.Order)
	for same := range d4.Element(d4.Order) {
		alike := func(tap int) bool { return same.Tap(graphTap[tap]) == graphTap[element.Tap(tap)] }
		if alike(1) && alike(2) {
			return channel - int(element) + int(same)
		}
	}
	panic("lift: a symmetry of the square has no match an eighth of a turn further")
}

// turned is a layer with a graph's taps and channels, whose input and output are multiplied by gains.
func turned(from model.Layer, inputGain, outputGain float32) model.Layer {
	to := model.Layer{Shape: from.Shape, Weights: make([]float32, len(from.Weights)), Bias: make([]float32, from.Out)}
	for out, bias := range from.Bias {
		to.Bias[graphChannel(out)] = bias * outputGain
	}
	for i, weight := range from.Weights {
		out, tap, in := i/(from.Taps*from.In), i/from.In%from.Taps, i%from.In
		if from.Input != 0 {
			in = graphChannel(in)
		}
		to.Weights[(graphChannel(out)*from.Taps+graphTap[tap])*from.In+in] = weight * outputGain / inputGain
	}
	return to
}

// readLevels makes a stem that read 1 and -1 read a graph's levels. It treats both kinds of check alike.
func readLevels(stem *model.Layer, g *graph.Graph) {
	slope := -2 / float32(g.Fired-g.Quiet)
	for out := range stem.Bias {
		// The sum is exact, so tied biases stay equal.
		var quiet float64
		for kinds := range slices.Chunk(stem.Weights[out*stem.Taps*stem.In:][:stem.Taps*stem.In], stem.In) {
			weight := (kinds[0] + kinds[1]) / 2
			quiet += float64(weight * (1 - slope*float32(g.Quiet)))
			kinds[0], kinds[1] = slope*weight, slope*weight
		}
		stem.Bias[out] += float32(quiet)
	}
}

// facePorts gives each direction's output to the port that faces the same way. A graph's edges
// are in units of log-odds, and start from their priors.
func facePorts(to *model.Layer, from model.Layer, scale float32, g *graph.Graph) {
	clear(to.Weights)
	for _, edge := range g.Kinds[0].Edges {
		for _, ends := range [...][2]graph.Port{{edge.From, edge.To}, {edge.To, edge.From}} {
			port, tap := int(ends[0].Channel), slices.Index(g.Neighbours[ends[0].Node], ends[1].Node)
			direction := slices.Index(graphTap[:], tap) - 1
			to.Bias[port] = scale*from.Bias[direction] - float32(edge.Prior)/graph.PriorUnit/2
			for in := range from.In {
				to.Weights[port*to.In+graphChannel(in)] = scale * from.Weights[direction*from.In+in]
			}
		}
	}
}
