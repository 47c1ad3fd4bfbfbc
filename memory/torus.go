package memory

import (
	"slices"

	"endhw/graph"
	"endhw/internal/stimfile/dem"
)

func (p *patch) perfectTorus() bool { return p.rounds == 1 && len(p.periods) > 0 }

// addSilentKind gives a torus with one kind of check the nodes of the other, which a network computes on too.
func (p *patch) addSilentKind() {
	for node := range len(p.places) {
		p.places, p.kindOf = append(p.places, p.places[node].plus(point{0, 1})), append(p.kindOf, 1)
	}
}

// asBareTorus recognises one round of a toric code with perfect measurements, where the coordinates give no time.
func asBareTorus(m *dem.Model) (*Experiment, error) {
	if e := asDrawnTorus(m); e != nil {
		return e, nil
	}
	t, err := findTorus(m)
	if err != nil {
		return nil, err
	}
	p, sources := seat(t)
	if err := p.findEdges(); err != nil {
		return nil, err
	}
	e, err := p.experiment()
	if err != nil {
		return nil, err
	}
	for i, source := range sources {
		if int(source) >= m.Detectors {
			sources[i] = graph.None
		}
	}
	w := e.wiring
	w.sources, w.reshaped = sources, len(sources) != m.Detectors || slices.Contains(sources, graph.None)
	w.plain = w.plain && !w.reshaped
	e.description.Detectors = m.Detectors
	return e, nil
}

// findTorus gives a model without errors the smallest torus, since no detector of it can fire.
func findTorus(m *dem.Model) (*dem.Torus, error) {
	t, err := m.FindTorus()
	if err == nil || len(m.Errors) > 0 || len(m.Folds) > 0 {
		return t, err
	}
	t = &dem.Torus{Rows: 3, Columns: 3, Model: m, Sites: slices.Repeat([]int{graph.None}, m.Detectors)}
	t.Sites[0] = 0
	return t, nil
}

// asDrawnTorus takes two coordinates as a place. It returns nil unless they draw a torus.
func asDrawnTorus(m *dem.Model) *Experiment {
	if len(m.Folds) > 0 || slices.ContainsFunc(m.Coordinates, func(c []float64) bool { return len(c) != 2 }) {
		return nil
	}
	timed := *m
	timed.Coordinates = nil
	for _, c := range m.Coordinates {
		timed.Coordinates = append(timed.Coordinates, []float64{c[0], c[1], 0})
	}
	e, err := recogniseIn(&timed, leadingPlace)
	if err != nil || e.description.Family != Toric {
		return nil
	}
	return e
}

// seat makes a patch of the detectors that have a site, and lists them.
func seat(t *dem.Torus) (p *patch, kept []int32) {
	m := &dem.Model{Observables: t.Model.Observables, Errors: slices.Clone(t.Model.Errors)}
	p = &patch{model: m, rounds: 1, periods: periods{{2 * t.Rows, 0}, {0, 2 * t.Columns}}}
	renamed := make([]int32, len(t.Sites))
	for i, site := range t.Sites {
		if site != graph.None {
			y, x := t.Position(site)
			renamed[i], kept = int32(len(kept)), append(kept, int32(i))
			p.places, p.detectors = append(p.places, point{y, x}), append(p.detectors, detector{node: renamed[i]})
		}
	}
	m.Detectors = len(kept)
	for i, e := range m.Errors {
		m.Errors[i].Detectors = nil
		for _, detector := range e.Detectors {
			m.Errors[i].Detectors = append(m.Errors[i].Detectors, renamed[detector])
		}
	}
	p.move(point{}, point.tightened)
	p.colour()
	return p, kept
}
