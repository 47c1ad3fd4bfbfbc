package head

import (
	"math"

	"endhw/internal/kernel/lanes"
	"endhw/toric"
)

// Votes is the cut-vote head.
type Votes struct {
	cuts [toric.Observables][][][2]toric.Port
}

// NewVotes returns the head for one lattice.
func NewVotes(lattice toric.Lattice) *Votes {
	v := &Votes{}
	for observable := range v.cuts {
		for k := range lattice.Distance() {
			v.cuts[observable] = append(v.cuts[observable], lattice.CutPorts(observable, k))
		}
	}
	return v
}

func at(shot lanes.Shot, port toric.Port) *float32 {
	return shot.At(int(port.Direction), port.Detector)
}

// vote returns a cut's least certain qubit, and the product of the other
// qubits' signs and the twist's. The vote is that qubit's log-odds times it.
func vote(in lanes.Shot, cut [][2]toric.Port, flipped bool) (weakest [2]toric.Port, logOdds, sign float32) {
	const signBit = 1 << 31
	var signs uint32
	if flipped {
		signs = signBit
	}
	// Magnitudes order as their bit patterns do, so one integer holds the least and its position.
	// The compiler would make a comparison a branch here, which the processor cannot predict.
	least := int64(math.MaxInt64)
	for i, ports := range cut {
		bits := math.Float32bits(*at(in, ports[0]) + *at(in, ports[1]))
		signs ^= bits
		excess := (int64(bits&^signBit)<<32 | int64(i)) - least
		least += excess & (excess >> 63)
	}
	weakest = cut[least&math.MaxUint32]
	logOdds = *at(in, weakest[0]) + *at(in, weakest[1])
	return weakest, logOdds, 1 - 2*float32((signs^math.Float32bits(logOdds))>>31)
}

// half is how much of an observable's log-odds goes to a class's logit.
func half(class, observable int) float64 { return 0.5 - float64(class>>observable&1) }

// Logits implements Head.
func (v *Votes) Logits(in lanes.Shot, twist toric.Twist) (logits toric.Logits) {
	for observable, cuts := range v.cuts {
		var mean float64
		for k, cut := range cuts {
			_, logOdds, sign := vote(in, cut, twist.Flips(observable, k))
			mean += float64(logOdds*sign) / float64(len(cuts))
		}
		for class := range logits {
			logits[class] += half(class, observable) * mean
		}
	}
	return logits
}

// Backward implements Head.
func (v *Votes) Backward(in lanes.Shot, twist toric.Twist, gradient *toric.Logits, inGradient lanes.Shot) {
	for observable, cuts := range v.cuts {
		var ofMean float64
		for class, g := range gradient {
			ofMean += half(class, observable) * g
		}
		ofVote := float32(ofMean) / float32(len(cuts))
		for k, cut := range cuts {
			weakest, _, sign := vote(in, cut, twist.Flips(observable, k))
			*at(inGradient, weakest[0]) += sign * ofVote
			*at(inGradient, weakest[1]) += sign * ofVote
		}
	}
}
