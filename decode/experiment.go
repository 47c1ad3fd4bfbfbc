package decode

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"endhw/internal/kernel/misuse"
	"endhw/internal/stimfile/dem"
	"endhw/memory"
	"endhw/toric"
)

// Experiment is a code and its noise, with the order of its detectors and
// observables. Any number of goroutines may use it at once.
type Experiment struct {
	// One of these two is set.
	memory *memory.Experiment
	torus  *dem.Code

	// text is a torus's error model, which some models read in another way.
	text []byte
	// assumed says that a torus's noise was given as numbers, and is not that of text.
	assumed bool
	// origin is the torus that For read as this memory experiment, if it did.
	origin *Experiment
}

// Toric returns the toric code with perfect measurements, in the lattice's own order.
func Toric(lattice toric.Lattice, noise toric.Noise) (*Experiment, error) {
	if _, err := toric.New(lattice.Distance()); err != nil {
		return nil, err
	}
	return (&Experiment{torus: dem.Native(lattice)}).WithNoise(noise)
}

// WithNoise returns the same toric code, with this noise on every qubit in place of its own.
func (e *Experiment) WithNoise(noise toric.Noise) (*Experiment, error) {
	if err := errors.Join(e.validate(), noise.Validate()); err != nil {
		return nil, err
	}
	if e.memory != nil {
		return nil, fmt.Errorf("%s is a memory experiment, and only its error model can give its noise", e.Name())
	}
	code := *e.torus
	code.Noise, code.Rounds = noise, slices.Clone(code.Rounds)
	for i := range code.Rounds {
		code.Rounds[i].Noise, code.Rounds[i].Qubits = noise, nil
	}
	return &Experiment{torus: &code, text: e.text, assumed: true}, nil
}

// For returns the experiment as a model reads it, or says why the model cannot decode it.
//
// A network on a graph reads a toric code with perfect measurements as a memory
// experiment. And nothing in an error model tells X from Z, so its bias is taken
// to lean as the model's does.
func (e *Experiment) For(m *Model) (*Experiment, error) {
	if err := errors.Join(e.validate(), m.validate()); err != nil {
		return nil, err
	}
	switch {
	case e.origin != nil && !m.OnGraph():
		return e.origin.For(m)
	case e.memory != nil && !m.OnGraph():
		return nil, fmt.Errorf("%s decodes only the L×L toric code with perfect measurements, and %s is a %v: "+
			"choose the model %s", m.name(), e.Name(), e, e.defaultModel())
	case e.memory != nil:
		return e, nil
	case m.OnGraph() && (e.text == nil || e.assumed):
		return nil, fmt.Errorf("%s reads the code and its noise from an error model: give one with --dem, and no -p",
			m.name())
	case m.OnGraph():
		found, err := memory.Read(bytes.NewReader(e.text), e.Name())
		if err != nil {
			return nil, err
		}
		return &Experiment{memory: found, origin: e}, nil
	}
	return e.leaning(m.Info().Noise)
}

func (e *Experiment) leaning(expected toric.Noise) (*Experiment, error) {
	if e.text == nil || expected.SelfDual() {
		return e, nil
	}
	code, err := dem.Read(bytes.NewReader(e.text), e.Name(), expected)
	if err != nil {
		return nil, err
	}
	leant := &Experiment{torus: code, text: e.text}
	if e.assumed {
		return leant.WithNoise(e.Noise())
	}
	return leant, nil
}

func (e *Experiment) validate() error {
	if e == nil || e.memory == nil && e.torus == nil {
		return errors.New("the experiment is empty: get one from decode.LoadErrorModel or decode.Toric")
	}
	return nil
}

// Name is that of the error model, or such as "L=7".
func (e *Experiment) Name() string {
	switch {
	case e.memory != nil:
		return e.memory.Name()
	case e.torus != nil:
		return e.torus.Name
	}
	return ""
}

// String says what the experiment was found to be.
func (e *Experiment) String() string {
	switch {
	case e.memory != nil:
		return e.memory.Description().String()
	case e.torus == nil:
		return "empty experiment"
	}
	noise := e.Noise().String()
	if !e.Even() {
		noise = "uneven noise, on average " + noise
	}
	return fmt.Sprintf("toric code of L=%d under %s; observables: %d, rounds: %d",
		e.Distance(), noise, e.Observables(), e.Rounds())
}

// size holds the counts that both kinds have. An empty experiment's are zero.
type size struct{ distance, rounds, detectors, observables int }

func (e *Experiment) size() size {
	switch {
	case e.memory != nil:
		d := e.memory.Description()
		return size{d.Distance, d.Rounds, d.Detectors, d.Observables}
	case e.torus != nil:
		return size{e.torus.Lattice.Distance(), len(e.torus.Rounds), e.torus.Detectors, e.torus.Observables}
	}
	return size{}
}

// Distance is the code's: L for a torus.
func (e *Experiment) Distance() int { return e.size().distance }

// Rounds counts the rounds of noise, as Stim does.
func (e *Experiment) Rounds() int { return e.size().rounds }

// Detectors is their number in a shot.
func (e *Experiment) Detectors() int { return e.size().detectors }

// Observables is their number in a shot.
func (e *Experiment) Observables() int { return e.size().observables }

// Memory returns the memory experiment, or nil for a toric code with perfect measurements.
func (e *Experiment) Memory() *memory.Experiment { return e.memory }

// Lattice returns a toric code's lattice, or for a memory experiment the zero one.
func (e *Experiment) Lattice() toric.Lattice {
	if e.torus == nil {
		return toric.Lattice{}
	}
	return e.torus.Lattice
}

// Noise returns a toric code's noise, averaged over its qubits and rounds, or for a memory experiment zero.
func (e *Experiment) Noise() toric.Noise {
	if e.torus == nil {
		return toric.Noise{}
	}
	return e.torus.Noise
}

// Even reports whether the experiment is a toric code whose qubits all have the same Noise.
func (e *Experiment) Even() bool { return e.torus != nil && e.torus.Even() }

// Wiring returns the order of the bits of a toric code of one round: nil for the lattice's own. Its
// Detectors is nil unless there is exactly one for each check, as a core needs.
func (e *Experiment) Wiring() (*toric.Wiring, error) {
	switch err := e.validate(); {
	case err != nil:
		return nil, err
	case e.memory != nil:
		return nil, fmt.Errorf("%s is a memory experiment, which has a graph in place of a wiring", e.Name())
	case e.Rounds() > 1:
		return nil, fmt.Errorf("%s has noise in %d rounds, and this takes one: give the error model of a single round",
			e.Name(), e.Rounds())
	}
	return e.torus.Wiring, nil
}

// CoreWiring is Wiring, but fails unless a core can be built with it.
func (e *Experiment) CoreWiring() (*toric.Wiring, error) {
	if _, err := e.Wiring(); err != nil {
		return nil, err
	}
	return e.torus.Hardware()
}

// Arrange puts a shot's detectors, a 0 or 1 for each, into the order that a
// network reads: a graph.Shot, or a toric.Syndrome for each round, end to end.
// Where that is their order already, it returns the same slice.
func (e *Experiment) Arrange(detectors []uint8) ([]uint8, error) {
	if err := e.validate(); err != nil {
		return nil, err
	}
	if len(detectors) != e.Detectors() {
		return nil, fmt.Errorf("it has %d detectors, and %s has %d", len(detectors), e.Name(), e.Detectors())
	}
	switch {
	case !misuse.Bits(detectors):
		return nil, errors.New("it holds a value above 1: give a byte for each detector, not packed bits")
	case e.torus != nil:
		return e.torus.Syndrome(detectors)
	case e.memory.InFileOrder():
		return detectors, nil
	}
	shot := make([]uint8, e.memory.Graph().Detectors())
	return shot, e.memory.ToGraph(shot, detectors)
}
