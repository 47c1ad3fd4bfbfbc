package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"endhw/cmd/endhw/internal/montecarlo"
	"endhw/decode"
	"endhw/model"
	"endhw/model/train"
	"endhw/toric"
)

// maxRecordedBytes bounds the shots held in memory, at a byte a detector.
const maxRecordedBytes = 2 << 30

// fileFlags are the flags of train that name files to learn from. Each can be repeated.
var fileFlags = []string{"in", "obs-in", "dem"}

func recordedFlags() []cli.Flag {
	flags := slices.Concat(shotInputFlags(""), truthFlags(), []cli.Flag{
		demFlag(),
		&cli.Float64Flag{
			Name: "holdout", Value: 0.2,
			Usage: "the `SHARE` of recorded shots, the last ones, kept from training to judge it",
		},
		&cli.BoolFlag{
			Name:  "refit",
			Usage: "sample from noise that is fitted to the recorded shots, leakage included, in place of the error model's",
		},
		&cli.Float64Flag{
			Name: "recorded-share", Value: 1.0 / refitShotsEach,
			Usage: "with --refit, the `SHARE` of the training shots that are recorded ones",
		},
	})
	for i, single := range flags {
		usage, repeats := map[string]string{
			"dem":    "train on the Stim error model in `FILE`; repeat it, or quote a pattern, for more",
			"in":     "fine-tune on the recorded shots in `FILE`; with several --dem, one for each, in order",
			"obs-in": "the `FILE` of the shots' true observables; one for each --in",
		}[single.Names()[0]]
		if repeats {
			flags[i] = &cli.StringSliceFlag{Name: single.Names()[0], Usage: usage, KeepSpace: true}
		}
	}
	return flags
}

// recordings returns a context for each --in, in which that and its --obs-in are the only ones.
func recordings(c *cli.Context) (each []*cli.Context, err error) {
	shots, truths, models := c.StringSlice("in"), c.StringSlice("obs-in"), len(demPaths(c))
	if c.IsSet("dem") && models != len(shots) || c.IsSet("obs-in") && len(truths) != len(shots) {
		return nil, fmt.Errorf("--in gives %d files, --obs-in %d and --dem gives %d: give each --in its own, in order",
			len(shots), len(truths), models)
	}
	for i, path := range shots {
		set := flag.NewFlagSet("", flag.ContinueOnError)
		set.String("in", "", "")
		err = errors.Join(err, set.Set("in", path))
		if c.IsSet("obs-in") {
			set.String("obs-in", "", "")
			err = errors.Join(err, set.Set("obs-in", truths[i]))
		}
		each = append(each, cli.NewContext(c.App, set, c))
	}
	return each, err
}

// heldBack is the recorded shots that judge a run.
type heldBack struct {
	experiment *decode.Experiment
	shots      []decode.Shot
}

// refuseRecordedFlags is for a run with no recorded shots.
func refuseRecordedFlags(c *cli.Context, except string) error {
	for _, f := range recordedFlags() {
		if name := f.Names()[0]; c.IsSet(name) && name != except {
			return fmt.Errorf("--%s is about recorded shots: give them with --in", name)
		}
	}
	return nil
}

func keptForTraining(c *cli.Context, shots int) (int, error) {
	kept := int(math.Round(float64(shots) * (1 - c.Float64("holdout"))))
	if kept < 1 || kept >= shots {
		return 0, fmt.Errorf(
			"--holdout %v of %d shots leaves none to train on, or none to judge by",
			c.Float64("holdout"),
			shots,
		)
	}
	return kept, nil
}

func checkRecordedSize(shots, detectors int) error {
	if shots*detectors > maxRecordedBytes {
		return errors.New("training holds its shots in memory, and these pass 2 GiB: give fewer")
	}
	return nil
}

// fitOptionsToRecorded takes the defaults for fine-tuning, where no flag says otherwise.
func fitOptionsToRecorded(c *cli.Context, o *train.Options, shots int) {
	tuning := o.ForRecorded(shots)
	tuning.LearningRate = valueOr(c, "learning-rate", tuning.LearningRate)
	tuning.Boost = valueOr(c, "boost", tuning.Boost)
	*o = tuning
}

// latticePlan reads the recipe of a run on a lattice, and the shots of --in if there are any.
func latticePlan(c *cli.Context) (plan trainingPlan, err error) {
	plan.network, plan.options, err = chosenRecipe(c, false)
	streamingOnly := firstSet(c, "screen", "soft-labels", "refit", "recorded-share")
	switch {
	case err != nil:
	case streamingOnly != "":
		err = fmt.Errorf("--%s is for a streaming network and the error models of --dem: leave it out", streamingOnly)
	case c.IsSet("in"):
		err = plan.addRecordedSyndromes(c)
	case c.IsSet("dem"):
		err = fmt.Errorf("a %s network takes its noise from -p, and reads --dem only for the shots of --in: "+
			"to train on the error model, leave out --arch and --init", plan.network.Info.Architecture)
	default:
		err = refuseRecordedFlags(c, "")
	}
	plan.subject = fmt.Sprintf("a site) at L=%d, %v", plan.options.Distance, plan.options.Noise)
	return plan, err
}

func (plan *trainingPlan) addRecordedSyndromes(c *cli.Context) error {
	each, err := recordings(c)
	if err != nil {
		return err
	}
	if len(each) > 1 {
		return errors.New("a network on a lattice trains on one file of shots: join them into one --in")
	}
	e, err := recordedTorus(c, plan.network)
	if err != nil {
		return err
	}
	all, err := readAllShots(each[0], e)
	if err != nil {
		return err
	}
	kept, err := keptForTraining(c, len(all.Classes))
	if err != nil {
		return err
	}
	plan.options.Distance, plan.options.Noise = e.Distance(), e.Noise()
	fitOptionsToRecorded(c, &plan.options, kept)
	plan.recorded = &train.Recorded{Syndromes: all.Syndromes[:kept], Classes: all.Classes[:kept]}
	var held heldBack
	for i, class := range all.Classes[kept:] {
		shot := decode.Shot{Detectors: all.Syndromes[kept+i], Observables: uint64(class)}
		held.shots = append(held.shots, shot)
	}
	held.experiment, err = decode.Toric(e.Lattice(), e.Noise())
	plan.heldBack = []heldBack{held}
	return err
}

func recordedTorus(c *cli.Context, network *model.Network) (*decode.Experiment, error) {
	if !c.IsSet("dem") {
		return chosenTorus(c, network.Info.Distance, network.Info.Noise)
	}
	e, err := chosenErrorModel(c, demPaths(c)[0])
	if err != nil {
		return nil, err
	}
	return e.For(&decode.Model{Float: network})
}

func readAllShots(c *cli.Context, e *decode.Experiment) (all train.Recorded, err error) {
	wiring, err := e.Wiring()
	if err != nil {
		return all, err
	}
	// A circuit's observables are a linear function of the class, plus one of the syndrome.
	quiet, classOf := make(toric.Syndrome, e.Lattice().Detectors()), map[toric.Class]toric.Class{}
	for class := range toric.Class(toric.Classes) {
		classOf[wiring.Read(class, quiet)] = class
	}
	if len(classOf) < toric.Classes {
		return all, fmt.Errorf("%s does not have four independent observables, which training needs", e.Name())
	}
	err = eachRecordedShot(c, e, func(shot decode.Shot, syndrome []uint8) error {
		all.Syndromes = append(all.Syndromes, syndrome)
		all.Classes = append(all.Classes, classOf[toric.Class(shot.Observables)^wiring.Read(0, syndrome)])
		return checkRecordedSize(len(all.Syndromes), len(quiet))
	})
	return all, err
}

func (h heldBack) compare(c *cli.Context, before, after *model.Network) (montecarlo.Comparison, error) {
	first, firstErr := decode.NewDecoder(&decode.Model{Float: before}, h.experiment)
	second, secondErr := decode.NewDecoder(&decode.Model{Float: after}, h.experiment)
	if err := cmp.Or(firstErr, secondErr); err != nil {
		return montecarlo.Comparison{}, err
	}
	return montecarlo.Compare(c.Context, first, second, h.experiment.Shots(h.shots))
}

func compareOnHeldBack(c *cli.Context, before, after *model.Network, all []heldBack) error {
	var found montecarlo.Comparison
	for _, held := range all {
		one, err := held.compare(c, before, after)
		if err != nil {
			return err
		}
		found.Fixed, found.Broken = found.Fixed+one.Fixed, found.Broken+one.Broken
		for i, tally := range one.Tallies {
			found.Tallies[i].Add(tally)
		}
	}
	for i, tally := range found.Tallies {
		low, high := tally.Interval()
		printf(
			c,
			"Accuracy %s on %d held-back shots: %.4f (%.4f to %.4f)\n",
			[...]string{"before", "after"}[i],
			tally.Shots,
			tally.Accuracy(),
			low,
			high,
		)
	}
	verdict := map[int]string{
		1: "helped", 0: "made no clear difference", -1: "did harm: keep the model you started from",
	}[found.Verdict()]
	printf(c, "Training fixed %d shots and broke %d, so it %s\n", found.Fixed, found.Broken, verdict)
	return nil
}
