package decode

import (
	"slices"

	"endhw/memory"
	"endhw/model/zoo"
	"endhw/toric/exact"
)

const (
	toricAccurate  = "accurate"
	memoryAccurate = "surface-accurate"
)

// Warning says that a model's results may be much worse than they should be.
type Warning struct {
	// Cause is a sentence, without its full stop.
	Cause string
	// Better lists the built-in models that are good at the experiment, the most accurate first.
	// If there is none, train one.
	Better []string
}

// Warning returns nil unless the experiment lies outside what a built-in model was measured to be
// good at, or what another was trained on. A model that cannot decode it at all gets a warning too.
func (m *Model) Warning(e *Experiment) *Warning {
	read, err := e.For(m)
	if err != nil {
		return &Warning{Cause: err.Error()}
	}
	cause := m.outside(read)
	if cause == "" {
		return nil
	}
	return &Warning{cause, slices.Collect(e.goodModels)}
}

func (e *Experiment) defaultModel() string {
	switch {
	case e.memory == nil:
		return zoo.Default
	case e.perfectTorus():
		return zoo.NoiseAware
	}
	return zoo.Surface
}

// perfectTorus reports whether a graph is of one round of a toric code, of any shape.
func (e *Experiment) perfectTorus() bool {
	return e.memory != nil && e.memory.Description().Family == memory.Toric && e.memory.Graph().Rounds() == 1
}

func (e *Experiment) bestModel() string {
	for name := range e.goodModels {
		return name
	}
	// Only a network on a graph reads each qubit's own noise, so it does best even where it was not measured.
	if e.memory == nil && (!e.Even() || e.Noise().Biased()) {
		if m, err := Open(zoo.NoiseAware); err == nil {
			if _, err := e.For(m); err == nil {
				return zoo.NoiseAware
			}
		}
	}
	return e.candidates()[0]
}

// goodModels yields the candidates that give no warning.
func (e *Experiment) goodModels(yield func(name string) bool) {
	if e.origin != nil {
		e = e.origin
	}
	for _, name := range e.candidates() {
		m, err := Open(name)
		if err != nil {
			continue
		}
		if read, err := e.For(m); err == nil && m.outside(read) == "" && !yield(name) {
			return
		}
	}
}

// candidates lists the built-in models, the most accurate first.
func (e *Experiment) candidates() []string {
	switch {
	case e.perfectTorus():
		return []string{zoo.NoiseAware}
	case e.memory != nil:
		return []string{memoryAccurate, zoo.Surface}
	case e.Distance() < exact.MaxDistance:
		return []string{Exact, toricAccurate, zoo.NoiseAware}
	case e.Distance() == exact.MaxDistance: // where it is a hundred times as slow as a network, and little better
		return []string{toricAccurate, zoo.NoiseAware, Exact}
	}
	return []string{toricAccurate, zoo.NoiseAware}
}
