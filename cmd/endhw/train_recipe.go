package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"endhw/model"
	"endhw/model/train"
	"endhw/quant"
)

// recipeFlags are the flags of train that decide its result.
func recipeFlags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		&cli.StringFlag{
			Name:        "init",
			Usage:       "start from this float `MODEL`, in place of random weights",
			DefaultText: "with --in and no --arch, surface or on a lattice fast",
		},
		&cli.StringFlag{
			Name: "arch",
			Usage: "the `NETWORK`: streaming for error models, or compact or paper for a lattice. " +
				"A compact --init can become streaming",
			DefaultText: "streaming with --dem, or else compact",
		},
		&cli.IntFlag{
			Name:        "channels",
			Usage:       "the width `C`; for paper, of the first stage",
			DefaultText: "16 for compact, or else 32",
		},
		&cli.IntFlag{
			Name:        "blocks",
			Usage:       "`N` residual blocks; for paper, in each stage. It can deepen a streaming --init",
			DefaultText: "3 for paper, or else 4",
		},
		&cli.IntFlag{Name: "later-channels", Value: 64, Usage: "the width `C` of paper's second and third stages"},
		&cli.StringFlag{
			Name:  "head",
			Value: string(model.TwistedAverage),
			Usage: "paper's `HEAD`: twisted-average, or its ablations average and dense",
		},
		&cli.StringFlag{Name: "name", Usage: "the `NAME` stored in the model", DefaultText: "its architecture"},
		&cli.IntFlag{
			Name:        "distance",
			Aliases:     []string{"L"},
			Usage:       "the lattice size `L`, from 3 to 64",
			DefaultText: "7, or that of --init",
		},
		&cli.IntFlag{Name: "grow-from", Usage: "start at size `L`, and grow to -L"},
	}, noiseFlags("0.165, or the noise of --init"), []cli.Flag{
		&cli.Float64Flag{
			Name:        "low-noise-share",
			Usage:       "give this `SHARE` of the shots a random, weaker noise; with --dem, no boost",
			DefaultText: "0.1 with --dem, or else 0",
		},
		&cli.Float64Flag{
			Name:        "boost",
			Usage:       "sample a weaker error model at up to `RATE` errors a detector; 0 turns it off",
			DefaultText: "0.12, or with --in 0",
		},
		&cli.Float64Flag{
			Name:  "light-share",
			Usage: "give this `SHARE` of a boosted error model's shots only as many errors as its distance corrects",
		},
		&cli.StringFlag{
			Name:  "screen",
			Usage: "train mostly on the sampled shots that leave this `MODEL` in doubt",
		},
		&cli.BoolFlag{
			Name:  "soft-labels",
			Usage: "learn each shot's odds, summed over its pairings; for error models with one kind of check",
		},
		&cli.BoolFlag{Name: "sobol", Usage: "sample errors from a Sobol sequence"},
		&cli.IntFlag{Name: "steps", Usage: "train for `N` steps"},
		&cli.DurationFlag{Name: "time", Usage: "train for this `TIME`, such as 60s or 2h"},
		&cli.IntFlag{
			Name:        "batch",
			Usage:       "about `N` shots a step",
			DefaultText: "about 4,000 sites, or with --dem 14,000 nodes",
		},
		&cli.StringFlag{
			Name:        "optimizer",
			Usage:       "the `RULE` for a step: adamw, or soap, which learns more from each shot",
			DefaultText: "soap for streaming, or else adamw",
		},
		&cli.StringFlag{
			Name:        "schedule",
			Usage:       "the learning rate's `SHAPE`: linear or one-cycle",
			DefaultText: "one-cycle for paper, or else linear",
		},
		&cli.Float64Flag{
			Name:        "learning-rate",
			Usage:       "the peak `RATE`",
			DefaultText: "0.004 for compact, or else 0.01",
		},
		&cli.Float64Flag{Name: "weight-decay", Usage: "the weights' `DECAY`", DefaultText: "0.01"},
		&cli.Float64Flag{
			Name: "branch-rate",
			Usage: "multiply the steps of each block's last convolution by `FACTOR`; " +
				"a deep network needs about 0.3/√blocks",
			DefaultText: "0.8/√blocks for streaming, or else 1",
		},
		&cli.Float64Flag{
			Name:        "qubit-loss",
			Usage:       "the starting `WEIGHT` of the loss on each qubit or edge; 0 turns it off",
			DefaultText: "0.2 for streaming, or else 0.1",
		},
		&cli.Float64Flag{
			Name:        "final-qubit-loss",
			Usage:       "the `WEIGHT` of that loss at the end",
			DefaultText: "0.02 for streaming, or else 0",
		},
		&cli.Float64Flag{Name: "check-loss", Usage: "the `WEIGHT` of a loss on votes that contradict the syndrome"},
		&cli.IntFlag{Name: "sweeps", Usage: "smooth the per-qubit targets with `N` Metropolis sweeps"},
		&cli.StringFlag{
			Name: "precision",
			Usage: "round the weights to this `PRECISION` while training (int4 or int8), " +
				"and make it the model's default",
		},
		&cli.BoolFlag{
			Name:        "round-stream",
			Usage:       "round the residual stream to 8 bits while training, so that a deep network quantizes well",
			DefaultText: "on for streaming",
		},
		&cli.BoolFlag{Name: "untied", Usage: "do not tie the weights by rotations, mirrors and duality"},
		seedFlag(),
	})
}

var plainWord = regexp.MustCompile(`^[\w.+-]+$`)

// recipeCommand writes the recipe in one fixed form, with no folder names.
func recipeCommand(c *cli.Context) string {
	words := []string{"endhw train"}
	for _, flag := range slices.Concat(recipeFlags(), recordedFlags()) {
		name := flag.Names()[0]
		if !c.IsSet(name) {
			continue
		}
		word := dashed(flag.Names()[len(flag.Names())-1])
		switch {
		case flag.(cli.DocGenerationFlag).TakesValue():
			for _, value := range recipeValues(c, name) {
				words = append(words, word, value)
			}
		case c.Bool(name):
			words = append(words, word)
		case name == "round-stream": // the one switch that can start on
			words = append(words, word+"=false")
		}
	}
	return strings.Join(words, " ")
}

// recipeValues returns a flag's values as words for a shell.
func recipeValues(c *cli.Context, name string) []string {
	const mostListed = 20
	values := []string{fmt.Sprint(c.Value(name))}
	if slices.Contains(fileFlags, name) {
		values = slices.Clone(c.StringSlice(name))
	}
	if len(values) > mostListed {
		values = append(values[:mostListed], fmt.Sprintf("and %d more", len(values)-mostListed))
	}
	for i, value := range values {
		if name == "init" || name == "screen" || slices.Contains(fileFlags, name) {
			value = filepath.Base(value)
		}
		if !plainWord.MatchString(value) {
			value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
		}
		values[i] = value
	}
	return values
}

// hasRecipe reports whether any flag says more than where the shots are.
func hasRecipe(c *cli.Context) bool {
	return slices.ContainsFunc(recipeFlags(), func(flag cli.Flag) bool { return c.IsSet(flag.Names()[0]) })
}

func chosenRecipe(c *cli.Context, onGraphs bool) (*model.Network, train.Options, error) {
	network, err := startingNetwork(c, onGraphs)
	if err != nil {
		return nil, train.Options{}, err
	}
	o, err := chosenOptions(c, train.Defaults(network))
	if err != nil {
		return nil, o, err
	}
	info := &network.Info
	info.Name, info.Commands = cmp.Or(c.String("name"), info.Architecture), append(info.Commands, recipeCommand(c))
	info.Precision = valueOr(c, "precision", info.Precision)
	if info.Precision == "" {
		return network, o, nil
	}
	precision, err := quant.ParsePrecision(info.Precision)
	info.Precision = string(precision)
	if precision != quant.FP16 {
		o.MaxWeight = precision.MaxWeight()
	}
	return network, o, err
}

func chosenOptions(c *cli.Context, o train.Options) (_ train.Options, err error) {
	if c.IsSet("branch-rate") && c.Float64("branch-rate") == 0 {
		return o, errors.New("--branch-rate is 0: it must be positive")
	}
	o.GrowFrom, o.Sobol, o.Sweeps = c.Int("grow-from"), c.Bool("sobol"), c.Int("sweeps")
	o.Steps, o.Time, o.Batch = c.Int("steps"), c.Duration("time"), c.Int("batch")
	o.Untied, o.Seed = c.Bool("untied"), c.Uint64("seed")
	o.Distance, o.RoundStream = valueOr(c, "distance", o.Distance), valueOr(c, "round-stream", o.RoundStream)
	o.Schedule = train.Schedule(strings.ToLower(valueOr(c, "schedule", string(o.Schedule))))
	o.Optimizer = train.Optimizer(strings.ToLower(valueOr(c, "optimizer", string(o.Optimizer))))
	for name, value := range map[string]*float64{
		"learning-rate": &o.LearningRate, "weight-decay": &o.WeightDecay, "branch-rate": &o.BranchRate,
		"qubit-loss": &o.QubitLoss, "final-qubit-loss": &o.FinalQubitLoss, "check-loss": &o.CheckLoss,
		"low-noise-share": &o.LowNoiseShare, "boost": &o.Boost, "light-share": &o.LightShare,
	} {
		*value = valueOr(c, name, *value)
	}
	o.Noise, err = chosenNoise(c, o.Noise)
	return o, err
}

// valueOr returns a flag's value if it was given.
func valueOr[T any](c *cli.Context, name string, fallback T) T {
	if c.IsSet(name) {
		return c.Value(name).(T)
	}
	return fallback
}
