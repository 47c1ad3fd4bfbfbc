package refit

import (
	"context"
	"math"
	"slices"
)

// target is a moment, with all in the noise that adds to it.
type target struct {
	moment
	faults []int32
	leaks  []exposure
}

// exposure is how one qubit's leaks come to flip an odd number of some detectors.
type exposure struct {
	qubit  *qubit
	weight float64
	rounds int32 // how many can start a leak that matters
	hits   []hit // the latest first
}

// hit is a fault that flips an odd number of the detectors, so many rounds before the last of them.
type hit struct{ ago, parameter int32 }

// longestLeak bounds the rounds that the fit looks back.
const longestLeak = 40

func (n *noise) targets(r *record) (all []target) {
	touching := make([][]int32, n.graph.Detectors())
	for i, f := range n.faults {
		for _, s := range f.spots {
			touching[n.detector(s)] = append(touching[n.detector(s)], int32(i))
		}
	}
	for _, p := range n.patterns() {
		for _, m := range r.moments(p) {
			t := target{moment: m}
			for _, i := range touching[n.detector(m.spots[0])] {
				if shared(n.faults[i].spots, m.spots) == len(m.spots) {
					t.faults = append(t.faults, i)
				}
			}
			for i := range n.qubits {
				for mask := uint(1); mask < 1<<len(m.spots) && n.qubits[i].holds(m.spots); mask++ {
					t.leaks = append(
						t.leaks,
						n.qubits[i].exposure(subset(m.spots, mask), oddWeight(len(m.spots), mask)),
					)
				}
			}
			all = append(all, t)
		}
	}
	return all
}

func shared(a, b []spot) (count int) {
	for _, s := range a {
		if slices.Contains(b, s) {
			count++
		}
	}
	return count
}

func (q *qubit) exposure(spots []spot, weight float64) exposure {
	last := spots[len(spots)-1].round
	e := exposure{qubit: q, weight: weight, rounds: min(last+1, longestLeak)}
	for round := last; round >= max(0, spots[0].round-1); round-- {
		for _, f := range q.faults[round] {
			if shared(f.spots, spots)%2 == 1 {
				e.hits = append(e.hits, hit{last - round, int32(f.parameters[0])})
			}
		}
	}
	return e
}

// fitting is the state of a descent. Its slices have a value for each parameter.
type fitting struct {
	*noise
	rates []float64
	// fades is e^(-2·rate): how much a fault's parity leans to even. stays is e^(-rate).
	fades, stays []float64
	gradient     []float64 // by the logarithms
}

func newFitting(n *noise) *fitting {
	each := func() []float64 { return make([]float64, len(n.parameters)) }
	return &fitting{n, each(), each(), each(), each()}
}

// moveTo sets the parameters so far from their guesses, and starts the gradient at that of their priors.
func (f *fitting) moveTo(offsets []float64) {
	for i, p := range f.parameters {
		f.rates[i] = math.Exp(p.guess + offsets[i])
		f.stays[i] = math.Exp(-f.rates[i])
		f.fades[i], f.gradient[i] = f.stays[i]*f.stays[i], offsets[i]/(p.spread*p.spread)
	}
}

// fit returns the rates that best explain the targets, by weighted least squares and Adam.
func (n *noise) fit(ctx context.Context, targets []target) ([]float64, error) {
	const steps, firstStride, momentum, memory = 200, 0.15, 0.8, 0.95
	count := len(n.parameters)
	f := newFitting(n)
	offsets, means, squares := make([]float64, count), make([]float64, count), make([]float64, count)
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		f.moveTo(offsets)
		for i := range targets {
			t := &targets[i]
			f.predict(t, (f.predict(t, 0)-t.rate)/t.variance)
		}
		stride := firstStride * (1 - float64(step)/steps)
		for i, g := range f.gradient {
			means[i], squares[i] = momentum*means[i]+(1-momentum)*g, memory*squares[i]+(1-memory)*g*g
			offsets[i] -= stride * means[i] / (math.Sqrt(squares[i]) + 1e-9)
		}
	}
	return f.rates, ctx.Err()
}

// predict returns a target's rate under the noise, and adds its gradient times a slope.
func (f *fitting) predict(t *target, slope float64) (total float64) {
	for _, i := range t.faults {
		rate := f.faults[i].rate(f.rates)
		total += rate
		for _, p := range f.faults[i].parameters {
			f.gradient[p] += slope * rate
		}
	}
	for i := range t.leaks {
		total += f.leakRate(&t.leaks[i], slope)
	}
	return total
}

// leakRate is the weighted rate of the leaks that flip an odd number of an exposure's detectors.
func (f *fitting) leakRate(e *exposure, slope float64) float64 {
	// upset[ago+1] is twice the chance of an odd number, from a leak that is alive so many rounds ago.
	var fade, upset [longestLeak + 1]float64
	stay, hits, sum := f.stays[e.qubit.end], e.hits, 0.0
	for ago := range e.rounds {
		for fade[ago] = 1; len(hits) > 0 && hits[0].ago == ago; hits = hits[1:] {
			fade[ago] *= f.fades[hits[0].parameter]
		}
		upset[ago+1] = 1 - fade[ago]*(1-stay*upset[ago])
		sum += upset[ago+1]
	}
	scale := e.weight * f.rates[e.qubit.start] / 2
	if slope == 0 {
		return scale * sum
	}
	var ofUpset, ofStay float64
	hits = e.hits
	for ago := e.rounds - 1; ago >= 0; ago-- {
		ofUpset += slope * scale
		for ; len(hits) > 0 && hits[len(hits)-1].ago == ago; hits = hits[:len(hits)-1] {
			p := hits[len(hits)-1].parameter
			f.gradient[p] += ofUpset * (1 - upset[ago+1]) * 2 * f.rates[p]
		}
		ofStay += ofUpset * fade[ago] * upset[ago]
		ofUpset *= fade[ago] * stay
	}
	f.gradient[e.qubit.start] += slope * scale * sum
	f.gradient[e.qubit.end] -= ofStay * stay * f.rates[e.qubit.end]
	return scale * sum
}
