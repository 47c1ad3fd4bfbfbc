package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/internal/testkit/experiments"
	"endhw/memory"
)

var warningLine = regexp.MustCompile("(?m)^Warning: (.*)`(endhw .*)`$")

// follow requires one warning with the cause. It runs the warning's command, with training cut to
// two steps, and then requires that the first command, with any model that was trained, gives none.
func follow(t *testing.T, line, cause string) {
	t.Helper()
	found := warningLine.FindAllStringSubmatch(typed(t, line).succeeds().stderr, -1)
	require.Len(t, found, 1, line)
	assert.Contains(t, found[0][1], cause)
	for command := range strings.SplitSeq(found[0][2], " && ") {
		command = strings.Replace(strings.TrimPrefix(command, "endhw "), "--time 10m", "--steps 2", 1)
		result := typed(t, command).succeeds()
		if _, trained, isTraining := strings.Cut(command, "--steps 2 --out "); isTraining {
			result = typed(t, line+" --model "+trained).succeeds()
		}
		assert.NotContains(t, result.stderr, "Warning:", command)
	}
}

// writeUnevenTorus erases one qubit.
func writeUnevenTorus(t *testing.T, path, size string) {
	text := typed(t, "circuit --dem -p 0.01 -L "+size).succeeds().stdout
	erased := 0
	text = regexp.MustCompile(`error\(.*\)`).ReplaceAllStringFunc(text, func(own string) string {
		erased++
		if erased > 3 {
			return own
		}
		return "error(0.5)"
	})
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
}

func TestAWarningsCommandMendsATorus(t *testing.T) {
	t.Chdir(t.TempDir())
	typed(t, "sample -L 17 -p 0.1 --shots 2 --out shots").succeeds()
	typed(t, "quantize --shots 0 --out q").succeeds()
	writeUnevenTorus(t, "uneven4.dem", "4")
	follow(t, "eval -L 5,17 -p 0.1 --shots 2 --json", "fast was measured for sizes up to L=15, and this is L=17")
	follow(t, "decode --model q -L 17 --in shots --words-out words", "q was measured for sizes up to L=15")
	follow(t, "eval -L 6 --px 0.01 --pz 0.1 --shots 2", "this noise is px=0.01 py=0 pz=0.1")
	follow(t, "eval -L 6 --pz 0.1 --shots 2", "pass --model tuned2.safetensors")
	follow(t, "eval -L 3 -p 0.9 --shots 2", "The model exact")
	follow(t, "eval --dem uneven4.dem --shots 2", "that of uneven4.dem is uneven")
	writeUnevenTorus(t, "uneven6.dem", "6")
	follow(t, "eval --dem uneven6.dem --shots 2", "The model noise-aware")
	follow(t, "eval --dem uneven6.dem --shots 2 --model surface", "The model noise-aware")
}

func TestAWarningsCommandMendsAMemoryExperiment(t *testing.T) {
	inMemoryFolder(t, experiments.Spec{P: 0.08})
	follow(t, "eval --dem e.dem --shots 2", "surface was measured for detectors that fire")
}

func TestOrdinaryUseGivesNoWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	typed(t, "quantize --model surface --out q").succeeds()
	for _, spec := range []experiments.Spec{{}, {Distance: 5, P: 0.001, Rounds: 30}, {Distance: 5, Uneven: 1}} {
		for _, name := range []string{"surface", "q", "auto"} {
			result := endhw(t, "eval", "--shots", "1", "--model", name, "--dem", spec.File(t)).succeeds()
			assert.NotContains(t, result.stderr, "Warning:")
		}
	}
}

func TestABuiltInModelWarnsWhereItTrailsMatching(t *testing.T) {
	for cause, spec := range map[string]experiments.Spec{
		"for two rounds or more": {Distance: 7, Rounds: 1},
		"is 9×9":                 {Distance: 9, Rounds: 3},
		"codes up to 5×5":        {Family: memory.Unrotated, Distance: 7, Rounds: 3},
	} {
		stderr := endhw(t, "eval", "--shots", "1", "--dem", spec.File(t)).succeeds().stderr
		assert.Contains(t, stderr, "Warning: surface was measured")
		assert.Contains(t, stderr, cause)
	}
}

func TestAModelWarnsOutsideWhatItWasTrainedOn(t *testing.T) {
	inMemoryFolder(t, experiments.Spec{})
	typed(t, "train --init tiny --dem e.dem --steps 1 --out own").succeeds()
	for cause, spec := range map[string]experiments.Spec{
		"9 rounds":             {Rounds: 9, P: 0.004},
		"1 round":              {Rounds: 1, P: 0.008},
		"codes up to 3×3":      {Distance: 5, Rounds: 2},
		"fire with a chance":   {P: 0.0005},
		"no unrotated surface": {Family: memory.Unrotated},
	} {
		stderr := endhw(t, "eval", "--model", "own", "--shots", "1", "--dem", spec.File(t)).succeeds().stderr
		assert.Equal(
			t,
			!strings.Contains(cause, "round"),
			strings.Contains(stderr, "Warning: own was trained "),
			stderr,
		)
		assert.Contains(t, stderr, cause)
	}
}

func TestAutoSaysWhatItChose(t *testing.T) {
	t.Chdir(t.TempDir())
	writeUnevenTorus(t, "uneven5.dem", "5")
	writeUnevenTorus(t, "uneven4.dem", "4")
	for flags, want := range map[string]string{
		"-L 3": "the exact decoder", "-L 5": "model accurate", "--dem uneven4.dem": "the exact decoder",
		"--dem uneven5.dem": "model noise-aware",
	} {
		stderr := typed(t, "eval --model auto --shots 1 "+flags).succeeds().stderr
		assert.Regexp(t, want+".*, the most accurate", stderr)
		assert.NotContains(t, stderr, "Warning:")
	}
	assert.Contains(t, typed(t, "report --model auto -L 3").succeeds().stderr, "model accurate")
	assert.Regexp(t, `unevenness +[0-9.]*[1-9]`, typed(t, "inspect uneven5.dem").succeeds().stdout)
	unevenCore := "report --model auto --dem uneven4.dem --target zcu216 --round-time 1ms"
	assert.Contains(t, typed(t, unevenCore).succeeds().stderr, "model noise-aware")
}

func TestAShellTakesAQuotedWordAsItIs(t *testing.T) {
	for text, want := range map[string]string{"d=3,p=0.1.dem": "d=3,p=0.1.dem", "a b*": "'a b*'", "it's": `'it'\''s'`, "": "''"} {
		assert.Equal(t, want, shellWord(text))
	}
}
