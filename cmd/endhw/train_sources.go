package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"endhw/cmd/endhw/internal/pairing"
	"endhw/cmd/endhw/internal/refit"
	"endhw/cmd/endhw/internal/screen"
	"endhw/decode"
	"endhw/graph"
	"endhw/quant"
)

// refitShotsEach is how many training shots --refit has, by default, for each recorded one among them.
const refitShotsEach = 10

// sampledSources returns each error model's shots, screened and labelled as the flags ask.
func sampledSources(c *cli.Context, experiments []*decode.Experiment) (sources []graph.Source, err error) {
	judge, err := chosenScreen(c)
	if err != nil {
		return nil, err
	}
	for _, e := range experiments {
		var source graph.Catalogue = e.Memory()
		if judge != nil {
			if source, err = screen.Source(source, judge); err != nil {
				return nil, fmt.Errorf("--screen %s on %s: %w", c.String("screen"), e.Name(), err)
			}
		}
		if c.Bool("soft-labels") {
			if source, err = pairing.Source(source); err != nil {
				return nil, fmt.Errorf("--soft-labels on %s: %w", e.Name(), err)
			}
		}
		sources = append(sources, source)
	}
	return sources, nil
}

// chosenScreen returns the model of --screen, or nil.
func chosenScreen(c *cli.Context) (*quant.Model, error) {
	if !c.IsSet("screen") {
		return nil, nil
	}
	judge, err := decode.Open(c.String("screen"))
	switch {
	case err != nil:
		return nil, err
	case !judge.OnGraph():
		return nil, fmt.Errorf(
			"--screen %s cannot read error models: give a streaming model, such as surface",
			judge.Name,
		)
	case judge.Quantized != nil:
		return judge.Quantized, nil
	}
	return quant.Quantize(judge.Float, "")
}

func checkRefitFlags(c *cli.Context) error {
	share, other := c.Float64("recorded-share"), firstSet(c, "screen", "soft-labels", "light-share")
	switch {
	case c.IsSet("recorded-share") && !c.Bool("refit"):
		return errors.New("--recorded-share is for --refit: give both, or neither")
	case !(share >= 0 && share <= 1):
		return fmt.Errorf("--recorded-share is %v: choose from 0 to 1", share)
	case c.Bool("refit") && other != "":
		return fmt.Errorf("--%s works on the error model's noise, which --refit replaces: leave out one of them", other)
	}
	return nil
}

// refittedSources returns, for each experiment, a noise that is fitted to its recorded shots, with those mixed in.
func refittedSources(c *cli.Context, experiments []*decode.Experiment, kept []keptShots) ([]graph.Source, error) {
	sizes := make([]float64, len(kept))
	for i, k := range kept {
		sizes[i] = float64(len(k.shots) * len(k.shots[0]))
	}
	sources, shares := make([]graph.Source, len(kept)), refit.Shares(c.Float64("recorded-share"), sizes)
	for i, e := range experiments {
		notef(c, "Fitting the noise of %s to %d shots", e.Name(), len(kept[i].shots))
		fitted, err := refit.Source(c.Context, e.Memory(), kept[i].shots)
		if err != nil {
			return nil, fmt.Errorf("--refit on %s: %w", e.Name(), err)
		}
		sources[i] = refit.Mix(fitted, kept[i].source, shares[i])
	}
	return sources, nil
}

// firstSet returns the first of some flags that was given, or "".
func firstSet(c *cli.Context, names ...string) string {
	for _, name := range names {
		if c.IsSet(name) {
			return name
		}
	}
	return ""
}
