package memory

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"endhw/graph"
	"endhw/internal/stimfile/dem"
)

// Limits on an experiment. Package dem has those on its text.
const (
	maxRounds    = 1_000_000
	maxDetectors = 100_000_000
	maxNodes     = 2 * graph.MaxCuts * graph.MaxCuts
)

var writtenLimits = dem.Limits{
	Terms: 10_000_000, Detectors: 500_000, Fold: true,
	Advice: "Put its rounds in one repeat block, with `stim analyze_errors --fold_loops`, or use fewer",
}

const supported = "Supported: the memory experiment of one planar surface code (rotated, unrotated or XZZX) " +
	"or toric code, with (x, y, t) on every detector. A torus with perfect measurements needs no coordinates"

// Load reads the error model in a file.
func Load(path string) (*Experiment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return Read(file, path)
}

// Read recognises the experiment in a Stim detector error model. The name is for messages.
func Read(r io.Reader, name string) (*Experiment, error) {
	model, err := dem.ReadModel(r, name, writtenLimits)
	if err != nil {
		return nil, err
	}
	e, err := recognise(model)
	if err != nil {
		return nil, fmt.Errorf("%s: %w. %s", name, err, supported)
	}
	e.name = name
	return e, nil
}

func recognise(m *dem.Model) (*Experiment, error) {
	switch {
	case m.Detectors == 0:
		return nil, errors.New("it has no detectors")
	case m.Observables == 0:
		return nil, errors.New("it has no observable to predict. Add OBSERVABLE_INCLUDE to the circuit")
	}
	e, refusal := byCoordinates(m)
	if refusal == nil {
		return e, nil
	}
	e, err := asBareTorus(m)
	if errors.Is(err, dem.ErrNoTorus) || err != nil && m.HasRounds() {
		return nil, cmp.Or(anotherCode(m), refusal)
	}
	return e, err
}

func byCoordinates(m *dem.Model) (*Experiment, error) {
	candidates, err := styles(m)
	if err != nil {
		return nil, err
	}
	var refusal error
	for _, style := range candidates {
		e, err := recogniseIn(m, style)
		if err == nil {
			return e, nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return nil, refusal
}

func recogniseIn(m *dem.Model, style style) (*Experiment, error) {
	p, err := layOut(m, style)
	if err != nil {
		return nil, err
	}
	if err := p.checkRounds(); err != nil {
		return nil, err
	}
	if err := p.findEdges(); err != nil {
		return nil, err
	}
	if err := p.checkOnePatch(); err != nil {
		return nil, err
	}
	return p.experiment()
}

// experiment finishes a patch that has its places and its edges.
func (p *patch) experiment() (*Experiment, error) {
	if p.perfectTorus() {
		p.openErasedLoops()
	}
	axis, err := p.orient()
	if err != nil {
		return nil, err
	}
	g := &graph.Graph{Layout: Layout(), Quiet: 0, Fired: 1}
	d := p.describeShape(axis)
	observables := make([]regions, p.model.Observables)
	for i := range observables {
		observables[i], err = p.regions(i)
		if err != nil {
			return nil, err
		}
		g.Cuts = append(g.Cuts, observables[i].cuts)
		if distance := observables[i].distance; distance > 1 {
			d.Distance = min(cmp.Or(d.Distance, distance), distance)
		}
	}
	if err := checkDistance(d, observables[0].distance); err != nil {
		return nil, err
	}
	if p.perfectTorus() && p.count(1) == 0 {
		p.addSilentKind()
	}
	g.Neighbours = p.neighbours()
	s := p.schedule()
	distinct, kindOf := p.graphRounds(s, observables)
	spans, err := p.timeline(s, kindOf)
	if err != nil {
		return nil, err
	}
	g.Kinds, g.Runs = distinct, runsOf(spans, kindOf)
	if g.Detectors() > maxDetectors {
		return nil, fmt.Errorf("it has %d detectors, and the limit is %d. Use fewer rounds",
			g.Detectors(), maxDetectors)
	}

	d.Distance = cmp.Or(d.Distance, d.Height)
	if len(p.edges) == 0 {
		d = Description{Family: Noiseless}
	}
	d.Rounds, d.Detectors, d.Observables = max(1, g.Rounds()-1), g.Detectors(), g.Observables()
	p.describeNoise(&d, s, spans)
	sampler := p.sampler(s, spans)
	return &Experiment{description: d, graph: g, sampler: sampler, wiring: p.wiring(s, spans, sampler)}, g.Validate()
}
