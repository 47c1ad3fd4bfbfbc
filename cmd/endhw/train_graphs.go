package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"endhw/decode"
	"endhw/graph"
	"endhw/model"
	"endhw/model/train"
)

// trainsOnGraphs tells a run on error models from one on a lattice, for which --dem only orders recorded shots.
func trainsOnGraphs(c *cli.Context) (bool, error) {
	switch {
	case asksForStreaming(c):
		return true, nil
	case c.IsSet("init"):
		m, err := decode.Open(c.String("init"))
		return err == nil && m.OnGraph(), err
	case c.IsSet("arch"):
		return false, nil
	case c.IsSet("dem") && c.IsSet("in"):
		e, err := decode.LoadErrorModel(demPaths(c)[0])
		return err == nil && e.Memory() != nil, err
	}
	return c.IsSet("dem"), nil
}

// graphPlan reads the error models of --dem, and the shots of --in if there are any.
func graphPlan(c *cli.Context) (plan trainingPlan, err error) {
	paths := demPaths(c)
	if len(paths) == 0 {
		return plan, errors.New("a streaming network trains on error models: give one or more with --dem")
	}
	plan.network, plan.options, err = chosenRecipe(c, true)
	if err != nil {
		return plan, err
	}
	var experiments []*decode.Experiment
	plan.network.Info.TrainedOn = nil
	for _, path := range paths {
		e, err := readForTraining(path, plan.network)
		if err != nil {
			return plan, err
		}
		experiments = append(experiments, e)
		plan.network.Info.TrainedOn = widenRanges(plan.network.Info.TrainedOn, e)
	}
	if plan.sources, err = sampledSources(c, experiments); err != nil {
		return plan, err
	}
	plan.subject = fmt.Sprintf("a node) on %d error models", len(paths))
	if len(paths) == 1 {
		plan.subject = fmt.Sprintf("a node) on %s, a %v", experiments[0].Name(), experiments[0])
	}
	if !c.IsSet("in") {
		return plan, refuseRecordedFlags(c, "dem")
	}
	return plan, plan.addRecordings(c, experiments)
}

func readForTraining(path string, network *model.Network) (*decode.Experiment, error) {
	e, err := decode.LoadErrorModel(path)
	if err != nil {
		return nil, err
	}
	return e.For(&decode.Model{Float: network})
}

// addRecordings sets the recorded shots beside the sampled ones. Those know
// their errors and never run out, so they keep the network from memorising.
func (plan *trainingPlan) addRecordings(c *cli.Context, experiments []*decode.Experiment) error {
	each, err := recordings(c)
	if err := cmp.Or(err, checkRefitFlags(c)); err != nil {
		return err
	}
	total, kept := 0, make([]keptShots, len(experiments))
	for i, e := range experiments {
		if kept[i], err = plan.readRecording(each[i], e); err != nil {
			return err
		}
		total += len(kept[i].shots)
	}
	if c.Bool("refit") {
		plan.options.RootSizes = true
		fitOptionsToRecorded(c, &plan.options, refitShotsEach*total)
		plan.sources, err = refittedSources(c, experiments, kept)
		return err
	}
	for _, k := range kept {
		plan.sources = append(plan.sources, k.source)
	}
	const sourcesEach = 2
	fitOptionsToRecorded(c, &plan.options, sourcesEach*total)
	return nil
}

// keptShots is one experiment's recorded shots, less those that are held back.
type keptShots struct {
	shots  []graph.Shot
	source graph.Source
}

func (plan *trainingPlan) readRecording(c *cli.Context, e *decode.Experiment) (k keptShots, err error) {
	var all []decode.Shot
	var shots []graph.Shot
	var observables []uint64
	err = eachRecordedShot(c, e, func(shot decode.Shot, arranged []uint8) error {
		all, shots = append(all, shot), append(shots, arranged)
		observables = append(observables, shot.Observables^e.Memory().FixedFlips())
		return checkRecordedSize(len(shots), len(arranged))
	})
	if err != nil {
		return k, err
	}
	kept, err := keptForTraining(c, len(all))
	if err != nil {
		return k, err
	}
	plan.heldBack = append(plan.heldBack, heldBack{e, all[kept:]})
	k.shots = shots[:kept]
	k.source, err = train.RecordedOn(e.Memory().Graph(), k.shots, observables[:kept])
	return k, err
}
