package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"

	"endhw/decode"
	"endhw/model/zoo"
)

// warnOutsideRange warns, with the command that mends it, if a model may be poor at an experiment.
func warnOutsideRange(c *cli.Context, m *decode.Model, e *decode.Experiment) (warned bool) {
	warning := m.Warning(e)
	if warning == nil {
		return false
	}
	better := warning.Better
	if !takesExact(c) || c.IsSet("words-out") {
		better = withoutExact(better)
	}
	var remedy string
	if len(better) > 0 {
		remedy = fmt.Sprintf("The model %s is good at it: `%s`", better[0], commandWithModel(c, better[0], e))
	} else {
		out := unusedName("tuned")
		remedy = fmt.Sprintf("Train a model for it, and pass --model %s: `%s --out %[1]s`",
			out, trainingCommand(c, m, e))
	}
	warn(c, []string{fmt.Sprintf("%s, so it may make more mistakes than matching. %s", warning.Cause, remedy)})
	return true
}

// commandWithModel is the command line that is running, with another built-in model.
func commandWithModel(c *cli.Context, name string, e *decode.Experiment) string {
	words := []string{"endhw", c.Command.Name, "--model", name}
	if c.IsSet("words-out") {
		file := unusedName(name + "-quantized")
		words = []string{"endhw quantize --model", name, "--shots 0 --out", file, "&& endhw decode --model", file}
	}
	if !c.IsSet("dem") && c.Int("distance") == 0 && !strings.Contains(c.String("distance"), ",") {
		words = append(words, "-L", fmt.Sprint(e.Distance())) // it was the old model's own
	}
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		switch {
		case !c.IsSet(name) || name == "model":
		case !flag.(cli.DocGenerationFlag).TakesValue():
			words = append(words, strings.TrimSuffix(fmt.Sprintf("%s=%v", dashed(name), c.Bool(name)), "=true"))
		default:
			for _, value := range flagValues(c, name) {
				words = append(words, dashed(flag.Names()[len(flag.Names())-1]), shellWord(value))
			}
		}
	}
	return strings.Join(words, " ")
}

func flagValues(c *cli.Context, name string) []string {
	if values := c.StringSlice(name); values != nil {
		return values
	}
	return []string{fmt.Sprint(c.Value(name))}
}

// trainingCommand, given an --out, makes a model that is good at the experiment.
func trainingCommand(c *cli.Context, m *decode.Model, e *decode.Experiment) string {
	const minutes = "--time 10m"
	// Only a network on a graph reads each qubit's own noise.
	if c.IsSet("dem") && !noiseIsSet(c) && (m.OnGraph() || !e.Even()) {
		start := zoo.Surface
		switch {
		case m.Float != nil && m.OnGraph():
			start = m.Name
		case e.Memory() == nil || e.Memory().Graph().Rounds() == 1:
			start = zoo.NoiseAware
		}
		return fmt.Sprintf("endhw train --init %s --dem %s %s", shellWord(start), shellWord(e.Name()), minutes)
	}
	start := zoo.Default
	if ranges, _ := zoo.Ranges(start); e.Distance() > ranges[0].MaxSize {
		start = "accurate"
	}
	noise := e.Noise()
	strengths := fmt.Sprintf("-p %.4g", noise.Strength())
	if noise.Biased() {
		strengths += fmt.Sprintf(" --px %.4g --py %.4g --pz %.4g", noise.X, noise.Y, noise.Z)
	}
	return fmt.Sprintf("endhw train --init %s -L %d %s %s", start, e.Distance(), strengths, minutes)
}

// unusedName returns a name for a model's file that replaces nothing.
func unusedName(stem string) string {
	name := stem + ".safetensors"
	for i := 2; ; i++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s%d.safetensors", stem, i)
	}
}

var unquoted = regexp.MustCompile(`^[\w./,:=+-]+$`)

// shellWord quotes text so that a shell takes it as one word, as it is.
func shellWord(text string) string {
	if unquoted.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
