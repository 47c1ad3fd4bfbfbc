package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/internal/testkit/experiments"
	"endhw/internal/testkit/randomnet"
	"endhw/memory"
	"endhw/quant"
	"endhw/sim"
)

// smallStream moves to a folder with two tiny models and three error models, and returns
// a function that runs a command on a core for the first of each.
func smallStream(t *testing.T) func(command string) outcome {
	t.Chdir(t.TempDir())
	for seed, name := range []string{"old", "new"} {
		network := randomnet.GraphOptions{Precision: quant.Int4, Channels: 2, Blocks: 1}
		require.NoError(t, randomnet.OnGraph(uint64(seed), memory.Layout(), network).Save(name))
	}
	for name, spec := range map[string]experiments.Spec{
		"old.dem": {Rounds: 11}, "new.dem": {Rounds: 20, Uneven: 1}, "large.dem": {Distance: 5, Rounds: 11},
	} {
		require.NoError(t, os.WriteFile(name, []byte(spec.Text()), 0o666))
	}
	return func(command string) outcome {
		return endhw(t, strings.Fields(command+" --model old --dem old.dem --multipliers 16")...)
	}
}

func TestAStreamingCoreIsSimulatedThroughALoad(t *testing.T) {
	small := smallStream(t)
	var result sim.Result
	run := small(
		"cosim --round-time 2us --reloadable --reload-model new --reload-dem new.dem --shots 8 --json",
	).succeeds()
	run.json(&result)
	assert.Equal(t, 8, result.Shots)
	assert.Zero(t, result.Mismatches)
	assert.Contains(t, run.stderr,
		fmt.Sprintf("%d cycles a round, and an answer %d cycles", *result.Interval, *result.Latency))
}

func TestReloadWritesALoadOrSaysWhyNot(t *testing.T) {
	small := smallStream(t)
	small("emit-rtl --round-time 2us --out fixed").succeeds()
	typed(t, "reload --core fixed --dem new.dem").fails(statusBadInput, "core.json", "--reloadable")
	small("emit-rtl --round-time 2us --reloadable").succeeds()
	typed(t, "reload").fails(statusBadInput, "--dem is missing")
	typed(t, "reload --dem large.dem").fails(statusCheckFailed, "it has 24 checks, and the core 8")
	typed(t, "reload --dem new.dem --model surface").fails(statusCheckFailed, "it has 10 layers, and the core 4")
	assert.NoFileExists(t, "endhw.load")

	own := typed(t, "reload --dem new.dem --out -").succeeds().stdout
	other := typed(t, "reload --dem new.dem --model new --out -").succeeds().stdout
	assert.Equal(t, own[:12], other[:12], "the magic, the shape and the length")
	assert.NotEqual(t, own, other)
}

func TestACoreThatCannotKeepUpIsNotWritten(t *testing.T) {
	small := smallStream(t)
	refusal := small("emit-rtl --round-time 200ns").fails(statusCheckFailed, "no design keeps up")
	assert.Contains(t, refusal.stderr, "This would work: allow a round time of")
	assert.NoDirExists(t, "endhw-rtl")
	small("emit-rtl --round-time soon").fails(statusBadInput, "--round-time", "is not a time")
	small("cosim --round-time 2us --reload-dem new.dem").fails(statusBadInput, "add --reloadable")
	typed(t, "emit-rtl -L 3 --reloadable").fails(statusBadInput, "for a streaming core")
}

func TestACompactNetworkLearnsAnUnevenTorusAndRunsInBothCores(t *testing.T) {
	t.Chdir(t.TempDir())
	writeUnevenTorus(t, "uneven.dem", "4")
	typed(t, "train -L 4 --channels 8 --blocks 1 --steps 5 --out compact").succeeds()
	typed(t, "train --init compact --arch streaming --dem uneven.dem --steps 5 --out lifted").succeeds()
	for _, backend := range []string{"rtl", "hls"} {
		result := typed(t, "cosim --model lifted --dem uneven.dem --round-time 20us --shots 8 --backend "+backend)
		assert.Contains(t, result.succeeds().stdout, "8 shots, 0 mismatches")
	}
}
