// Package zoo holds the built-in float models.
package zoo

import (
	"embed"
	"fmt"
	"slices"
	"strings"

	"endhw/model"
)

// The models that commands use when none is named.
const (
	// Default is for the toric code with perfect measurements.
	Default = "fast"
	// NoiseAware is for such a code when it has another shape, or each qubit has its own noise.
	NoiseAware = "noise-aware"
	// Surface is for memory experiments.
	Surface = "surface"
)

//go:embed *.safetensors *.json
var files embed.FS

// Names lists the built-in models.
func Names() []string {
	return []string{Default, "accurate", "paper", NoiseAware, Surface, "surface-accurate"}
}

// Bytes returns a built-in model's file, and whether the name is built in.
func Bytes(name string) ([]byte, bool) {
	if !slices.Contains(Names(), name) {
		return nil, false
	}
	data, err := files.ReadFile(name + ".safetensors")
	return data, err == nil
}

// Load returns a fresh copy of a built-in model.
func Load(name string) (*model.Network, error) {
	data, found := Bytes(name)
	if !found {
		return nil, fmt.Errorf("no built-in model is named %q: choose from %s", name, strings.Join(Names(), ", "))
	}
	return model.Read(data)
}
