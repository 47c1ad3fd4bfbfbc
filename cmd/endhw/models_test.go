package main

import (
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/internal/testkit/experiments"
	"endhw/model"
	"endhw/model/zoo"
)

func TestListedAccuraciesHoldOnOtherShots(t *testing.T) {
	t.Chdir(t.TempDir())
	var listed []listedModel
	endhw(t, "models", "--json").succeeds().json(&listed)
	require.Len(t, listed, len(zoo.Names()))
	const shots = 4000
	total := 0
	for _, m := range listed {
		total += m.Bytes
		claimed := m.Scores[0]
		var measured []zoo.Score
		endhw(t, "quantize", "--model", m.Name, "--shots", "0", "--out", "quantized").succeeds()
		code := []string{"-L", strconv.Itoa(claimed.Distance), "-p", strconv.FormatFloat(claimed.P, 'g', -1, 64)}
		switch {
		case !m.GoodAt[0].OneRound:
			code = []string{"--dem", experiments.Spec{Distance: claimed.Distance, P: claimed.P}.File(t)}
		case m.Architecture == model.StreamingArchitecture:
			text := endhw(t, append([]string{"circuit", "--dem"}, code...)...).succeeds().stdout
			require.NoError(t, os.WriteFile("torus.dem", []byte(text), 0o666))
			code = []string{"--dem", "torus.dem"}
		}
		eval := []string{"eval", "--model", "quantized", "--shots", strconv.Itoa(shots), "--seed", "77", "--json"}
		endhw(t, append(eval, code...)...).succeeds().json(&measured)
		assert.InDelta(
			t,
			claimed.Accuracy,
			measured[0].Accuracy,
			3*math.Sqrt(claimed.Accuracy*(1-claimed.Accuracy)/shots),
			m.Name,
		)
		assert.Contains(t, endhw(t, "models").succeeds().stdout, m.Name)
	}
	assert.Less(t, total, 10_000_000)
}
