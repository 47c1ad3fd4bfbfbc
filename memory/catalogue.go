package memory

import (
	"fmt"

	"endhw/graph"
)

// Errors implements graph.Catalogue.
func (e *Experiment) Errors() (count int) {
	for i := range e.sampler.stretches {
		st := &e.sampler.stretches[i]
		count += st.times * st.faults()
	}
	return count
}

// Toggle implements graph.Catalogue.
func (e *Experiment) Toggle(example *graph.Example, index int) {
	s := e.sampler
	if index < 0 || index >= e.Errors() || len(example.Shot) != s.detectors || len(example.Edges) != s.edges {
		panic(fmt.Sprintf("memory.Experiment.Toggle: give an example from Draw, and an error below %d, not %d",
			e.Errors(), index))
	}
	example.Chances = nil // they were those of another shot
	d := drawing{Example: example, effects: s.effects}
	for i := range s.stretches {
		st := &s.stretches[i]
		faults := st.faults()
		time := st.times - 1
		if index < st.times*faults {
			time = index / faults
		}
		d.detectorShift += time * st.detectors
		d.edgeShift += time * st.edges
		if index < st.times*faults {
			d.apply(st.edgesOf(index % faults))
			return
		}
		index -= st.times * faults
	}
}

func (st *stretch) faults() int {
	count := len(st.common)
	for _, list := range st.rare {
		count += len(list)
	}
	return count
}

func (st *stretch) edgesOf(fault int) [kinds]int32 {
	for _, list := range st.rare {
		if fault < len(list) {
			return list[fault].edges
		}
		fault -= len(list)
	}
	return st.common[fault].edges
}
