package memory

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"endhw/graph"
)

// sampler draws the errors of each span from one table, however often the span repeats.
type sampler struct {
	effects          []effect // of each written edge, with its ends as places in a shot
	stretches        []stretch
	detectors, edges int // in all
}

// stretch is the errors that start in one span.
type stretch struct {
	times            int
	detectors, edges int // in the span, once
	rare             [][]rareFault
	common           []fault
}

// rareFault is one of a list that the sampler skips along, at one random number for each that happens.
type rareFault struct {
	survival float64 // the chance that neither this one nor any before it in the list happens
	edges    [kinds]int32
}

const (
	// commonChance is where skipping stops paying, and where scaling it would pass one half too soon.
	commonChance = 0.2
	// leastSurvival ends a list long before its products lose precision.
	leastSurvival = 1e-100
)

func (p *patch) sampler(s *schedule, spans []span) *sampler {
	position := make([]int32, len(s.detectors))
	for i, detector := range s.detectors {
		position[detector] = int32(i)
	}
	out := &sampler{effects: make([]effect, len(p.edges))}
	for i, e := range p.edges {
		out.effects[i] = e.effect
		for end, detector := range e.detectors() {
			out.effects[i].ends[end] = position[detector]
		}
	}
	for i, faults := range p.faultsBySpan(spans) {
		span := spans[i]
		st := newStretch(faults)
		st.times = span.times
		st.detectors = s.firstDetector[span.end] - s.firstDetector[span.first]
		st.edges = s.firstEdge[span.end] - s.firstEdge[span.first]
		out.stretches = append(out.stretches, st)
		out.detectors += st.times * st.detectors
		out.edges += st.times * st.edges
	}
	return out
}

// faultsBySpan gives each fault to the span of its earliest edge.
func (p *patch) faultsBySpan(spans []span) [][]fault {
	groups := make([][]fault, len(spans))
	for _, f := range p.faults {
		round := p.rounds
		for _, index := range f.edges {
			if index != graph.None {
				round = min(round, p.round(p.edges[index].ends[0]))
			}
		}
		i := sort.Search(len(spans), func(i int) bool { return spans[i].end > round })
		groups[i] = append(groups[i], f)
	}
	return groups
}

func newStretch(faults []fault) (st stretch) {
	list, survival := make([]rareFault, 0, len(faults)), 1.0
	for _, f := range faults {
		if f.chance >= commonChance {
			st.common = append(st.common, f)
			continue
		}
		survival *= 1 - f.chance
		list = append(list, rareFault{survival, f.edges})
		if survival < leastSurvival {
			st.rare, list, survival = append(st.rare, list), list[len(list):], 1
		}
	}
	st.rare = append(st.rare, list)
	return st
}

// drawing is one shot in the making.
type drawing struct {
	*graph.Example
	effects  []effect
	random   *rand.ChaCha8
	strength float64
	// The skipped iterations so far put everything this much later than where it is written.
	detectorShift, edgeShift int
}

func (s *sampler) draw(example *graph.Example, key graph.Key, strength float64) {
	example.Shot, example.Edges = zeroed(example.Shot, s.detectors), zeroed(example.Edges, s.edges)
	example.Observables, example.Chances = 0, nil
	if !(strength > 0) {
		return
	}
	var seed [32]byte
	for i, word := range [...]uint64{key.Seed, uint64(key.Stream), 0, key.Shot} {
		binary.LittleEndian.PutUint64(seed[8*i:], word)
	}
	d := drawing{Example: example, effects: s.effects, random: rand.NewChaCha8(seed), strength: strength}
	for _, st := range s.stretches {
		for time := range st.times {
			if time > 0 {
				d.detectorShift += st.detectors
				d.edgeShift += st.edges
			}
			for _, list := range st.rare {
				d.skipAlong(list)
			}
			d.tryEach(st.common)
		}
	}
}

// zeroed is never nil, which would mark a recorded shot.
func zeroed(bits []uint8, length int) []uint8 {
	bits = slices.Grow(bits[:0], max(1, length))[:length]
	clear(bits)
	return bits
}

// uniform is in (0, 1].
func (d *drawing) uniform() float64 { return float64(d.random.Uint64()>>11+1) / (1 << 53) }

// skipAlong jumps from each fault that happens to the next. At strength 1 it only
// multiplies and compares, which every machine does alike.
func (d *drawing) skipAlong(list []rareFault) {
	for survival := 1.0; len(list) > 0; {
		luck := d.uniform()
		if d.strength != 1 {
			luck = math.Pow(luck, 1/d.strength)
		}
		threshold := survival * luck
		next := sort.Search(len(list), func(i int) bool { return list[i].survival < threshold })
		if next == len(list) {
			return
		}
		d.apply(list[next].edges)
		survival, list = list[next].survival, list[next+1:]
	}
}

func (d *drawing) tryEach(faults []fault) {
	for _, f := range faults {
		chance := f.chance
		if d.strength != 1 {
			chance = chanceOf(d.strength * rateOf(chance))
		}
		if d.uniform() <= chance {
			d.apply(f.edges)
		}
	}
}

func (d *drawing) apply(edges [kinds]int32) {
	for _, index := range edges {
		if index == graph.None {
			continue
		}
		e := &d.effects[index]
		d.Edges[int(index)+d.edgeShift] ^= 1
		d.Observables ^= e.flips
		for _, position := range e.detectors() {
			d.Shot[int(position)+d.detectorShift] ^= 1
		}
	}
}
