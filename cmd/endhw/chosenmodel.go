package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"endhw/decode"
	"endhw/toric"
)

// decoderFlag is modelFlag for the commands that also take the exact decoder.
func decoderFlag() cli.Flag {
	flag := modelFlag().(*cli.StringFlag)
	flag.Usage += exactUsage
	return flag
}

const exactUsage = ", or exact for maximum likelihood on a torus up to L=5"

// takesExact reports whether the running command has decoderFlag.
func takesExact(c *cli.Context) bool {
	return slices.ContainsFunc(c.Command.Flags, func(flag cli.Flag) bool {
		return strings.HasSuffix(flag.(cli.DocGenerationFlag).GetUsage(), exactUsage)
	})
}

func demFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "dem", Usage: "take the code, its noise and the order of its bits from a Stim error model `FILE`",
	}
}

// demPaths lists the files of --dem. Where the flag may be repeated, it may also be a pattern.
func demPaths(c *cli.Context) (paths []string) {
	if !c.IsSet("dem") {
		return nil
	}
	if path, single := c.Value("dem").(string); single {
		return []string{path}
	}
	for _, path := range c.StringSlice("dem") {
		matches, _ := filepath.Glob(path)
		if _, err := os.Stat(path); err == nil || len(matches) == 0 {
			matches = []string{path}
		}
		paths = append(paths, matches...)
	}
	return paths
}

// chosenModel returns the model of --model, and the experiment of --dem, -L and -p as it reads that.
func chosenModel(c *cli.Context) (*decode.Model, *decode.Experiment, error) {
	chooser := &modelChooser{c: c}
	e, err := chooser.experiment()
	if err != nil {
		return nil, nil, err
	}
	m, e, err := chooser.modelFor(e)
	if err == nil {
		warnOutsideRange(c, m, e)
	}
	return m, e, err
}

// modelChooser opens the model of --model for each experiment, and notes each model once.
type modelChooser struct {
	c      *cli.Context
	opened []*decode.Model
}

func (mc *modelChooser) experiment() (*decode.Experiment, error) {
	switch paths := demPaths(mc.c); {
	case len(paths) > 1:
		return nil, fmt.Errorf("these shots have one error model, and --dem names %d: give one", len(paths))
	case len(paths) == 1:
		return chosenErrorModel(mc.c, paths[0])
	}
	distance, noise, err := mc.ownTorus()
	if err != nil {
		return nil, err
	}
	return chosenTorus(mc.c, distance, noise)
}

// ownTorus is the size and the noise to assume where no flag sets them.
func (mc *modelChooser) ownTorus() (distance int, noise toric.Noise, err error) {
	name := mc.c.String("model")
	if strings.EqualFold(name, decode.Auto) {
		return defaultDistance, toric.Depolarizing(matchingThreshold), nil
	}
	m, err := decode.Open(name)
	if err == nil {
		m, err = mc.remember(m)
	}
	switch {
	case err != nil:
		return 0, noise, err
	case m.OnGraph():
		return 0, noise, fmt.Errorf("%s reads the code and its noise from an error model: give one with --dem", m.Name)
	case m.Exact():
		return m.Info().Distance, toric.Depolarizing(matchingThreshold), nil
	}
	return m.Info().Distance, m.Info().Noise, nil
}

// modelFor also returns the experiment as the model reads it.
func (mc *modelChooser) modelFor(e *decode.Experiment) (*decode.Model, *decode.Experiment, error) {
	m, err := mc.open(e)
	if err != nil {
		return nil, nil, err
	}
	e, err = e.For(m)
	return m, e, err
}

func (mc *modelChooser) open(e *decode.Experiment) (*decode.Model, error) {
	var name string
	if mc.c.IsSet("model") {
		name = mc.c.String("model")
	}
	auto := strings.EqualFold(name, decode.Auto)
	if name != "" && !auto && len(mc.opened) > 0 {
		return mc.opened[0], nil // a file may be a pipe, which opens only once
	}
	m, err := decode.OpenFor(e, name)
	if err == nil && auto && m.Exact() && !takesExact(mc.c) {
		m, err = bestNetwork(e)
	}
	if err != nil {
		return nil, err
	}
	return mc.remember(m)
}

// bestNetwork stands in for the exact decoder.
func bestNetwork(e *decode.Experiment) (*decode.Model, error) {
	m, err := decode.Open("accurate")
	if err != nil {
		return nil, err
	}
	if warning := m.Warning(e); warning != nil {
		if better := withoutExact(warning.Better); len(better) > 0 {
			return decode.Open(better[0])
		}
	}
	return m, nil
}

func withoutExact(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return name == decode.Exact })
}

func (mc *modelChooser) remember(m *decode.Model) (*decode.Model, error) {
	if m.Exact() && !takesExact(mc.c) {
		return nil, notANetwork(mc.c)
	}
	if i := slices.IndexFunc(mc.opened, func(other *decode.Model) bool { return other.Name == m.Name }); i >= 0 {
		return mc.opened[i], nil
	}
	typed := mc.c.String("model")
	if !mc.c.IsSet("model") {
		typed = m.Name
	}
	noteModel(mc.c, m, typed)
	mc.opened = append(mc.opened, m)
	return m, nil
}
