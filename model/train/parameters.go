package train

import (
	"math"
	"slices"

	"endhw/internal/kernel/pow2"
	"endhw/model"
)

// latticeGuesses is how many channels the qubit loss needs on a lattice. On a graph it needs one for each port.
const latticeGuesses = 4

// span is the place of one array among all the trainable values.
type span struct{ start, length int }

func (s span) of(all []float32) []float32 { return all[s.start:][:s.length] }

// layer places a model.Layer's arrays. Mean and variance lie among the statistics.
type layer struct {
	model.Shape
	weights, bias, gain, shift span
	mean, variance             span
	static                     span // the weights of its bias, from the static network
	tied                       bool // by d4.Regular on both sides
	inStream                   bool // and rounded, as Options.RoundStream asks
}

func (l layer) normalises() bool { return l.gain.length > 0 }

// parameters is a network laid out for training. The optimiser moves free;
// values repeats each free parameter at every place that is tied to it.
type parameters struct {
	layers   []layer
	dense    span
	logScale span
	// guesses is the channels that are added to the last layer for the qubit loss, and dropped after.
	guesses                   int
	staticWeights, staticBias span
	values                    []float32
	owner                     []int32 // the free parameter behind each value
	free                      []float32
	decays                    []bool    // for each free parameter
	statistics                []float32 // the norms' running means and variances
}

func newParameters(n *model.Network, untied, selfDual bool) *parameters {
	p, guessBias := &parameters{guesses: latticeGuesses}, float32(1)
	if n.OnGraph() {
		p.guesses, guessBias = n.Layout.Ports, 0
	}
	layers := slices.Clone(n.Layers)
	last := &layers[len(layers)-1]
	last.Out += p.guesses
	last.Weights = slices.Concat(last.Weights, make([]float32, p.guesses*last.Taps*last.In))
	last.Bias = slices.Concat(last.Bias, slices.Repeat([]float32{guessBias}, p.guesses))
	ties := findTies(n.Grid, layers, selfDual)
	if n.OnGraph() {
		ties = findTiesOnGraph(layers)
	}
	if untied {
		clear(ties)
	}
	for i, from := range layers {
		to := layer{Shape: from.Shape, tied: ties[i].regular}
		to.weights, to.bias = p.add(from.Weights, ties[i].weights, true), p.add(from.Bias, ties[i].bias, false)
		if norm := from.Norm; norm != nil {
			to.gain, to.shift = p.add(norm.Gain, nil, false), p.add(norm.Shift, nil, false)
			to.mean, to.variance = span{len(p.statistics), from.Out}, span{len(p.statistics) + from.Out, from.Out}
			p.statistics = slices.Concat(p.statistics, norm.Mean, norm.Variance)
		}
		p.layers = append(p.layers, to)
	}
	p.dense = p.add(n.Dense, nil, true)
	p.logScale = p.add([]float32{float32(math.Log(float64(n.Scale)))}, nil, false)
	if n.Statics != nil {
		p.addStatics(n.Statics)
	}
	return p
}

func (p *parameters) addStatics(s *model.Statics) {
	p.staticWeights, p.staticBias = p.add(s.Weights, nil, true), p.add(s.Bias, nil, false)
	for i, weights := range s.Outputs {
		if l := &p.layers[i]; weights != nil {
			guesses := make([]float32, l.Out*len(s.Bias)-len(weights))
			l.static = p.add(slices.Concat(weights, guesses), nil, true)
		}
	}
}

// add appends an array. Orbits gives the first index that each is tied to; nil ties none.
func (p *parameters) add(values []float32, orbits []int32, decays bool) span {
	s := span{len(p.values), len(values)}
	p.values = append(p.values, values...)
	for i, value := range values {
		if orbits != nil && int(orbits[i]) != i {
			p.owner = append(p.owner, p.owner[s.start+int(orbits[i])])
			continue
		}
		p.owner = append(p.owner, int32(len(p.free)))
		p.free, p.decays = append(p.free, value), append(p.decays, decays)
	}
	return s
}

// freeOf places an array that has no ties among the free parameters.
func (p *parameters) freeOf(values span) span { return span{int(p.owner[values.start]), values.length} }

// spread copies the free parameters to the values, and rounds the weights
// unless maxWeight is 0. The gradient passes through the rounding unchanged.
func (p *parameters) spread(maxWeight int) {
	for i, owner := range p.owner {
		p.values[i] = p.free[owner]
	}
	if maxWeight == 0 {
		return
	}
	for _, l := range p.layers {
		weights := l.weights.of(p.values)
		if l == p.layers[len(p.layers)-1] {
			weights = weights[:len(weights)-p.guesses*l.Taps*l.In]
		}
		for row := range slices.Chunk(weights, max(1, l.Taps*l.In)) {
			exponent := pow2.Fit(row, maxWeight)
			unit := float32(math.Ldexp(1, exponent))
			for i, weight := range row {
				row[i] = float32(pow2.Round(weight, exponent, maxWeight)) * unit
			}
		}
	}
}

// collect sums the values' gradient over each orbit.
func (p *parameters) collect(ofValues, ofFree []float32) {
	clear(ofFree)
	for i, owner := range p.owner {
		ofFree[owner] += ofValues[i]
	}
}

func (p *parameters) scale() float64 { return math.Exp(float64(p.logScale.of(p.values)[0])) }

// network copies the values into a network of the original shape.
func (p *parameters) network(info model.Info, original *model.Network) *model.Network {
	n := &model.Network{
		Info:    info,
		Grid:    original.Grid,
		Head:    original.Head,
		Layout:  original.Layout,
		Statics: original.Statics.Clone(),
		Scale:   float32(p.scale()),
		Dense:   slices.Clone(p.dense.of(p.values)),
	}
	if n.Statics != nil {
		copy(n.Statics.Weights, p.staticWeights.of(p.values))
		copy(n.Statics.Bias, p.staticBias.of(p.values))
		for i, l := range p.layers {
			copy(n.Statics.Outputs[i], l.static.of(p.values)) // which leaves out the guesses
		}
	}
	for i, l := range p.layers {
		to := model.Layer{
			Shape:   l.Shape,
			Weights: slices.Clone(l.weights.of(p.values)),
			Bias:    slices.Clone(l.bias.of(p.values)),
		}
		if i == len(p.layers)-1 {
			to.Out -= p.guesses
			to.Weights, to.Bias = to.Weights[:to.MACs()], to.Bias[:to.Out]
		}
		if l.normalises() {
			to.Norm = &model.Norm{
				Gain: slices.Clone(l.gain.of(p.values)), Shift: slices.Clone(l.shift.of(p.values)),
				Mean: slices.Clone(l.mean.of(p.statistics)), Variance: slices.Clone(l.variance.of(p.statistics)),
			}
		}
		n.Layers = append(n.Layers, to)
	}
	return n
}
