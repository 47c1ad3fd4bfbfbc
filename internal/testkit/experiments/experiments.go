// Package experiments writes the error models of memory experiments for tests, without Stim.
//
// The rotated code has the circuit and the noise of `stim gen --code surface_code`
// with all four noise parameters equal. testdata holds Stim's own error models to check that.
package experiments

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"endhw/memory"
)

// Spec names an experiment. The zero value is Stim's rotated_memory_z at d=3, with 3 rounds and p=0.005.
type Spec struct {
	Family   memory.Family
	Distance int
	Width    int     // if the patch is not square
	Rounds   int     // as Stim counts them; the distance if zero
	P        float64 // each of Stim's four noise parameters
	BasisX   bool
	BadHooks bool   // a rotated code's order of gates that halves the distance
	Uneven   uint64 // if not zero, the seed of a factor from 1/2 to 2 on each qubit's noise
	OneKind  bool   // no detectors on the checks of the other basis
	Flat     bool   // no repeat block
}

func (s Spec) withDefaults() Spec {
	s.Family, s.Distance, s.P = cmp.Or(s.Family, memory.Rotated), cmp.Or(s.Distance, 3), cmp.Or(s.P, 0.005)
	s.Width, s.Rounds = cmp.Or(s.Width, s.Distance), cmp.Or(s.Rounds, s.Distance)
	return s
}

// Experiment reads the error model.
func (s Spec) Experiment(t testing.TB) *memory.Experiment {
	t.Helper()
	e, err := memory.Read(strings.NewReader(s.Text()), "experiment.dem")
	require.NoError(t, err)
	return e
}

// File writes the error model to a temporary file, and returns its path.
func (s Spec) File(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "experiment.dem")
	require.NoError(t, os.WriteFile(path, []byte(s.Text()), 0o600))
	return path
}

// Text is the error model, not decomposed. With more than five rounds it has a repeat block.
func (s Spec) Text() string {
	const analysed, middle = 5, 2
	s = s.withDefaults()
	a := analyse(s, min(s.Rounds, analysed))
	var text strings.Builder
	for round := range a.rounds + 1 {
		block, extra := a.text(round), s.Rounds-a.rounds
		switch {
		case round != middle || extra == 0:
			text.WriteString(block)
		case s.Flat:
			text.WriteString(strings.Repeat(block, extra+1))
		default:
			fmt.Fprintf(&text, "repeat %d {\n%s}\n", extra+1, block)
		}
	}
	return text.String()
}

// text has one round's detectors, and the errors whose first detector is among them.
func (a *analysis) text(round int) string {
	var text strings.Builder
	for _, targets := range slices.Sorted(maps.Keys(a.errors[round])) {
		fmt.Fprintf(&text, "error(%v)%s\n", a.errors[round][targets], targets)
	}
	for i, check := range a.measured(round) {
		fmt.Fprintf(&text, "detector(%d, %d, 0) D%d\n", check.x, check.y, i)
	}
	fmt.Fprintf(&text, "shift_detectors(0, 0, 1) %d\n", len(a.measured(round)))
	return text.String()
}
