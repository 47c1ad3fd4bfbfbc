// Package refit fits noise to recorded shots, and samples any number more like them.
//
// The noise is the error model's errors at new rates, and leaks: a data qubit that leaks
// upsets its checks for some rounds on end, which no error model can say. The fit matches
// how often small sets of detectors fire together. It does not read the observables.
package refit

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"endhw/graph"
)

// mostDetectors keeps the fit to a few minutes.
const mostDetectors = 10_000

// Source fits the noise to some shots of an error model's graph, of which there must be at least one.
// The source has the same graph, so a network still reads the priors that it will decode with.
func Source(ctx context.Context, errors graph.Catalogue, shots []graph.Shot) (graph.Source, error) {
	if detectors := errors.Graph().Detectors(); detectors > mostDetectors {
		return nil, fmt.Errorf("it has %d detectors, and the limit is %d: give a shorter run of the same device",
			detectors, mostDetectors)
	}
	n := newNoise(errors)
	rates, err := n.fit(ctx, n.targets(newRecord(n.timeline, shots)))
	if err != nil {
		return nil, err
	}
	return newSource(n, rates), nil
}

// source samples a noise at some rates.
type source struct {
	*noise
	rates  []float64
	direct process     // of the faults
	starts process     // of a leak, over each round of each qubit
	inLeak [][]process // [qubit][round], of its faults
}

func newSource(n *noise, rates []float64) *source {
	s := &source{noise: n, rates: rates, direct: newProcess(n.faults, rates)}
	for _, q := range n.qubits {
		var rounds []process
		for _, faults := range q.faults {
			s.starts, rounds = s.starts.with(rates[q.start]), append(rounds, newProcess(faults, rates))
		}
		s.inLeak = append(s.inLeak, rounds)
	}
	return s
}

func (s *source) Graph() *graph.Graph { return s.graph }

func (s *source) Draw(example *graph.Example, key graph.Key, strength float64) {
	*example = graph.Example{
		Shot:  append(example.Shot[:0], make([]uint8, s.graph.Detectors())...),
		Edges: append(example.Edges[:0], make([]uint8, len(s.edges))...),
	}
	random := rand.New(rand.NewPCG(key.Seed^uint64(key.Stream)<<62, rand.NewPCG(key.Shot, key.Shot).Uint64()))
	s.direct.each(random, strength, func(i int) { s.apply(&s.faults[i], example) })
	s.starts.each(random, strength, func(i int) {
		q, rounds := &s.qubits[i/int(s.rounds)], s.inLeak[i/int(s.rounds)]
		for round, lasts := i%int(s.rounds), true; lasts && round < len(rounds); round++ {
			rounds[round].each(random, 1, func(i int) { s.apply(&q.faults[round][i], example) })
			lasts = random.Float64() < q.stay(s.rates)
		}
	})
}

// process is the running sum of some events' rates.
type process []float64

func newProcess(events []event, rates []float64) (p process) {
	for i := range events {
		p = p.with(events[i].rate(rates))
	}
	return p
}

func (p process) with(rate float64) process {
	if len(p) > 0 {
		rate += p[len(p)-1]
	}
	return append(p, rate)
}

// each visits the events that happen, at so many times their rates.
func (p process) each(random *rand.Rand, strength float64, visit func(int)) {
	for at := 0.0; strength > 0; { // false for a NaN, which would never end
		at += random.ExpFloat64() / strength
		i, _ := slices.BinarySearch(p, at)
		if i == len(p) {
			return
		}
		visit(i)
	}
}
