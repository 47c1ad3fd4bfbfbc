package refit

import (
	"math"
	"math/bits"
	"slices"

	"endhw/graph"
)

const (
	mostSpots = 4 // that an error flips
	// A leak is told from other errors by what a check does so many rounds from a detector, or from an edge.
	longestLag, longestEdgeLag = 12, 4
)

// pattern is some spots in order, from round 0.
type pattern struct {
	size  int
	spots [mostSpots]spot
}

func newPattern(spots []spot) (p pattern) {
	p.size = copy(p.spots[:], spots)
	slices.SortFunc(p.spots[:p.size], compareSpots)
	firstRound := p.spots[0].round
	for i := range p.size {
		p.spots[i].round -= firstRound
	}
	return p
}

func (p pattern) at(round int32) []spot {
	spots := p.spots[:p.size]
	for i := range spots {
		spots[i].round += round
	}
	return spots
}

// subset returns the spots that a mask's bits choose.
func subset(spots []spot, mask uint) (chosen []spot) {
	for i, s := range spots {
		if mask>>i&1 == 1 {
			chosen = append(chosen, s)
		}
	}
	return chosen
}

// patterns lists those that the noise can flip at once, and that tell its parameters apart.
func (n *noise) patterns() (all []pattern) {
	seen := map[pattern]bool{}
	add := func(spots []spot) {
		if p := newPattern(spots); !seen[p] {
			seen[p], all = true, append(all, p)
		}
	}
	for _, f := range n.faults {
		for mask := uint(1); mask < 1<<len(f.spots); mask++ {
			add(subset(f.spots, mask))
		}
	}
	probe := func(q *qubit, spots []spot, lags int32) {
		for _, node := range q.nodes {
			for round := spots[0].round - lags; round <= spots[len(spots)-1].round+lags; round++ {
				if s := (spot{round, node}); !slices.Contains(spots, s) {
					add(append([]spot{s}, spots...))
				}
			}
		}
	}
	for _, q := range n.qubits {
		for _, node := range q.nodes {
			probe(&q, []spot{{0, node}}, longestLag)
		}
		for _, f := range q.faults[(n.rounds-1)/2] {
			probe(&q, f.spots, longestEdgeLag)
		}
	}
	return all
}

// moment is the measured rate of the events that flip all of some detectors, and perhaps more.
// It is a mean over the rounds that are alike, and spots is one of them.
type moment struct {
	spots          []spot
	rate, variance float64
}

// oddWeight is the weight, in the rate of the events that flip all of so many detectors,
// of the rate of those that flip an odd number of a subset.
func oddWeight(size int, mask uint) float64 {
	return float64(bits.OnesCount(mask)%2*2-1) / float64(int(1)<<(size-1))
}

// record holds, for each detector, a bit for each shot.
type record struct {
	*timeline
	shots float64
	bits  [][]uint64
	odd   []uint64
}

func newRecord(t *timeline, shots []graph.Shot) *record {
	words := (len(shots) + 63) / 64
	r := &record{t, float64(len(shots)), make([][]uint64, t.graph.Detectors()), make([]uint64, words)}
	for i := range r.bits {
		r.bits[i] = make([]uint64, words)
	}
	for at, shot := range shots {
		for i, bit := range shot {
			r.bits[i][at/64] |= uint64(bit) << (at % 64)
		}
	}
	return r
}

// moments measures a pattern in each run of rounds where it starts in one zone and ends in one.
func (r *record) moments(p pattern) (all []moment) {
	var alike []moment
	zones := func(m moment) [2]zone { return [2]zone{r.zone(m.spots[0].round), r.zone(m.spots[p.size-1].round)} }
	for round := range r.rounds {
		m, ok := r.measure(p.at(round))
		if !ok {
			continue
		}
		if len(alike) > 0 && zones(alike[0]) != zones(m) {
			all, alike = append(all, r.pool(alike)), nil
		}
		alike = append(alike, m)
	}
	if len(alike) > 0 {
		all = append(all, r.pool(alike))
	}
	return all
}

// measure fails where a detector is missing, or a parity is too near a coin's to show a rate.
func (r *record) measure(spots []spot) (m moment, ok bool) {
	const leastLean = 0.02
	if !r.hasDetectors(spots) {
		return m, false
	}
	m = moment{spots: spots, variance: 1}
	clear(r.odd)
	for i := uint(1); i < 1<<len(spots); i++ { // in Gray's order, each subset adds or drops one detector
		mask, count := i^i>>1, 0
		for w, word := range r.bits[r.detector(spots[bits.TrailingZeros(i)])] {
			r.odd[w] ^= word
			count += bits.OnesCount64(r.odd[w])
		}
		lean := 1 - 2*float64(count)/r.shots
		if lean < leastLean {
			return m, false
		}
		m.rate -= oddWeight(len(spots), mask) * math.Log(lean) / 2
		if bits.OnesCount(mask) == 1 {
			m.variance *= (1/(lean*lean) - 1) / 4
		}
	}
	return m, true
}

func (r *record) pool(alike []moment) moment {
	// No model is exact, so no moment may bind the fit more tightly than this share of itself.
	const slack = 0.005
	// Leaks build up over the first rounds, so an early round is the most like the mean.
	pooled, count := moment{spots: alike[len(alike)/3].spots}, float64(len(alike))
	for _, m := range alike {
		pooled.rate, pooled.variance = pooled.rate+m.rate/count, pooled.variance+m.variance/count
	}
	samples := r.shots * count
	pooled.variance = (pooled.variance+max(0, pooled.rate)+1/samples)/samples + slack*slack*pooled.rate*pooled.rate
	return pooled
}
