package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"endhw/decode"
	"endhw/memory"
	"endhw/model/zoo"
	"endhw/toric"
)

// inspectedExperiment is what inspect --json prints of an error model.
type inspectedExperiment struct {
	File string `json:"file"`
	memory.Description
	// PerfectMeasurements marks the toric code that the networks on a lattice decode. It has a Noise.
	PerfectMeasurements bool         `json:"perfect_measurements"`
	Noise               *toric.Noise `json:"noise,omitempty"`
	DefaultModel        string       `json:"default_model"`
	AutoModel           string       `json:"auto_model"`
}

func inspectErrorModel(c *cli.Context, path string) error {
	e, err := decode.LoadErrorModel(path)
	if err != nil {
		return err
	}
	usual, usualErr := decode.OpenFor(e, "")
	best, bestErr := decode.OpenFor(e, decode.Auto)
	if err := cmp.Or(usualErr, bestErr); err != nil {
		return err
	}
	found := inspectedExperiment{File: path, DefaultModel: usual.Name, AutoModel: best.Name}
	if e.Memory() != nil {
		found.Description = e.Memory().Description()
	} else {
		found.PerfectMeasurements, found.Noise = true, new(e.Noise())
		found.Description = memory.Description{
			Family: memory.Toric, Height: e.Distance(), Width: e.Distance(), Distance: e.Distance(),
			Rounds: e.Rounds(), Detectors: e.Detectors(), Observables: e.Observables(),
		}
		if read := asGraph(e); read != nil {
			d := read.Description()
			found.Firing, found.Unevenness, found.Bias = d.Firing, d.Unevenness, d.Bias
		}
	}
	if c.Bool("json") {
		return printJSON(c, found)
	}
	return printTable(c, slices.Concat(found.shapeRows(), noiseRows(e), found.measureRows(), [][]string{
		{"default model", modelVerdict(usual, e)},
		{"--model auto", modelVerdict(best, e)},
	}))
}

func (x inspectedExperiment) shapeRows() [][]string {
	code := fmt.Sprintf("%d×%d %s", x.Height, x.Width, x.Family)
	if x.PerfectMeasurements {
		code += ", with perfect measurements"
	}
	return [][]string{
		{"error model", x.File},
		{"code", code},
		{"distance", fmt.Sprint(x.Distance)},
		{"rounds", fmt.Sprint(x.Rounds)},
		{"detectors", fmt.Sprint(x.Detectors)},
		{"observables", fmt.Sprint(x.Observables)},
	}
}

func noiseRows(e *decode.Experiment) [][]string {
	switch {
	case e.Memory() != nil:
		return nil
	case e.Even():
		return [][]string{{"noise", e.Noise().String()}}
	}
	return [][]string{{"noise", "uneven, on average " + e.Noise().String()}}
}

// asGraph is a square torus as noise-aware reads it, or nil if it cannot.
func asGraph(e *decode.Experiment) *memory.Experiment {
	m, err := decode.Open(zoo.NoiseAware)
	if err == nil {
		e, err = e.For(m)
	}
	if err != nil {
		return nil
	}
	return e.Memory()
}

// measureRows gives the figures that bound a streaming network's range.
func (x inspectedExperiment) measureRows() [][]string {
	d := x.Description
	if d.Firing == 0 && x.PerfectMeasurements {
		return nil
	}
	bias := fmt.Sprintf("%.2f times as much noise on one kind of check as on the other", d.Bias)
	if d.Bias == 0 {
		bias = "no noise on one kind of check"
	}
	return [][]string{
		{"firing", fmt.Sprintf("%.3g, the mean chance that a detector fires", d.Firing)},
		{"unevenness", fmt.Sprintf("%.2f, the spread in log-odds among like errors", d.Unevenness)},
		{"bias", bias},
	}
}

func modelVerdict(m *decode.Model, e *decode.Experiment) string {
	if warning := m.Warning(e); warning != nil {
		return m.Name + ", with a warning: " + warning.Cause
	}
	return m.Name
}

// isErrorModel tells inspect's two kinds of argument apart: by the name, or else by how the file starts.
func isErrorModel(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	if extension == ".dem" || extension == ".stim" {
		return true
	}
	if extension == ".safetensors" || slices.Contains(zoo.Names(), strings.ToLower(name)) {
		return false
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start, _ := io.ReadAll(io.LimitReader(file, 4096))
	return errorModelLine.Match(start)
}

var errorModelLine = regexp.MustCompile(`(?m)^\s*(error|detector)[(\[]`)
