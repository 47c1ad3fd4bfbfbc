package experiments

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// analysis walks a circuit backward, keeping for each qubit what an error there would flip.
type analysis struct {
	Spec
	code
	basis  basis
	rounds int
	first  []int // each round's first detector; the observables follow the last round's

	flips  map[place]*[2]big.Int // by the basis of the measurements that the error upsets
	errors []map[string]float64  // for each round, by targets
}

func analyse(s Spec, rounds int) *analysis {
	a := &analysis{Spec: s, code: s.code(), rounds: rounds, first: []int{0}, flips: map[place]*[2]big.Int{}}
	if s.BasisX {
		a.basis = basisX
	}
	for round := range rounds + 1 {
		a.first = append(a.first, a.first[round]+len(a.measured(round)))
		a.errors = append(a.errors, map[string]float64{})
	}
	data := slices.SortedFunc(maps.Keys(a.data), func(p, q place) int { return cmp.Or(p.y-q.y, p.x-q.x) })
	for _, q := range data {
		a.readOut(q)
	}
	for round := rounds - 1; round >= 0; round-- {
		a.cycle(round)
		for _, q := range data {
			a.depolarize(q)
		}
	}
	for _, q := range data {
		a.flip(q, a.basis)
	}
	return a
}

// measured lists the checks that have a detector in a round.
func (a *analysis) measured(round int) []check {
	return slices.DeleteFunc(slices.Clone(a.checks), func(c check) bool {
		return c.basis != a.basis && (a.OneKind || round == 0 || round == a.rounds)
	})
}

func (a *analysis) readOut(q place) {
	a.flips[q] = new([2]big.Int)
	flips := &a.flips[q][a.basis]
	for i, c := range a.measured(a.rounds) {
		if slices.Contains(c.data[:], q) {
			flips.SetBit(flips, a.first[a.rounds]+i, 1)
		}
	}
	for i, holds := range a.logicals[a.basis] {
		if holds(q) {
			flips.SetBit(flips, a.first[a.rounds+1]+i, 1)
		}
	}
	a.flip(q, a.basis)
}

func (a *analysis) cycle(round int) {
	for _, c := range a.checks {
		a.flips[c.place] = new([2]big.Int)
	}
	for _, compared := range []int{round, round + 1} {
		for i, c := range a.measured(compared) {
			flips := &a.flips[c.place][c.basis]
			flips.SetBit(flips, a.first[compared]+i, 1)
		}
	}
	a.idleAncillas()
	for layer := 3; layer >= 0; layer-- {
		for _, c := range a.checks {
			switch q := c.data[layer]; {
			case a.data[q] && c.basis == basisX:
				a.controlledNot(c.place, q)
			case a.data[q]:
				a.controlledNot(q, c.place)
			}
		}
	}
	a.idleAncillas()
}

// idleAncillas is the noise of a reset or a measurement, and of an X check's Hadamard.
func (a *analysis) idleAncillas() {
	for _, c := range a.checks {
		a.flip(c.place, c.basis)
		if c.basis == basisX {
			a.depolarize(c.place)
		}
	}
}

func (a *analysis) controlledNot(control, target place) {
	a.depolarize(control, target)
	c, t := a.flips[control], a.flips[target]
	c[basisZ].Xor(&c[basisZ], &t[basisZ])
	t[basisX].Xor(&t[basisX], &c[basisX])
}

func (a *analysis) strength(q place) float64 {
	if a.Uneven == 0 {
		return a.P
	}
	return a.P * math.Exp2(2*rand.New(rand.NewPCG(a.Uneven, uint64(q.x<<16|q.y))).Float64()-1)
}

func (a *analysis) flip(q place, b basis) { a.add(a.strength(q), &a.flips[q][b]) }

// depolarize adds every Pauli on the qubits as an independent error.
func (a *analysis) depolarize(qubits ...place) {
	paulis := 1 << (2 * len(qubits))
	n := float64(paulis)
	chance := (1 - math.Pow(1-a.strength(qubits[0])*n/(n-1), 2/n)) / 2
	for pauli := 1; pauli < paulis; pauli++ {
		var flips big.Int
		for bit := range 2 * len(qubits) {
			if pauli>>bit&1 == 1 {
				flips.Xor(&flips, &a.flips[qubits[bit/2]][bit%2])
			}
		}
		a.add(chance, &flips)
	}
}

func (a *analysis) add(chance float64, flips *big.Int) {
	if flips.Sign() == 0 {
		return
	}
	lowest, detectors := int(flips.TrailingZeroBits()), a.first[a.rounds+1]
	round := slices.IndexFunc(a.first, func(first int) bool { return first > lowest }) - 1
	var targets strings.Builder
	for i := lowest; i < flips.BitLen(); i++ {
		switch {
		case flips.Bit(i) == 0:
		case i < detectors:
			fmt.Fprintf(&targets, " D%d", i-a.first[round])
		default:
			fmt.Fprintf(&targets, " L%d", i-detectors)
		}
	}
	a.errors[round][targets.String()] += chance * (1 - 2*a.errors[round][targets.String()])
}
