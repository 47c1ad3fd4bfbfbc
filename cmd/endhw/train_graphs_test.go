package main

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/internal/testkit/experiments"
	"endhw/model"
)

func writeTrainingModels(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, spec := range map[string]experiments.Spec{"a.dem": {Distance: 3, Rounds: 3}, "b.dem": {Distance: 3, Rounds: 5}} {
		require.NoError(t, os.WriteFile(name, []byte(spec.Text()), 0o644))
	}
}

func TestTrainOnErrorModelsResumesToTheSameFile(t *testing.T) {
	writeTrainingModels(t)
	recipe := strings.Fields("train --dem *.dem --channels 8 --blocks 1 --steps 5 --light-share 0.2")
	assert.Contains(
		t,
		endhw(t, slices.Concat(recipe, []string{"--out", "whole"})...).succeeds().stderr,
		"on 2 error models",
	)

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	status := run(
		interrupted,
		slices.Concat(recipe, []string{"--out", "broken"}),
		nil,
		&strings.Builder{},
		&strings.Builder{},
	)
	require.Equal(t, statusInterrupted, status)
	endhw(t, "train", "--out", "broken", "--resume").fails(statusBadInput, "give the same --dem")
	endhw(t, "train", "--out", "broken", "--resume", "--dem", "a.dem").fails(statusBadInput, "give the same --dem")
	endhw(t, "train", "--out", "broken", "--resume", "--dem", "a.dem", "--dem", "b.dem", "--threads", "1").succeeds()
	assert.Equal(t, fileBytes(t, "whole"), fileBytes(t, "broken"))

	endhw(
		t,
		"train",
		"--init",
		"whole",
		"--blocks",
		"3",
		"--dem",
		"a.dem",
		"--steps",
		"1",
		"--out",
		"deeper",
	).succeeds()
	network, err := model.Load("deeper")
	require.NoError(t, err)
	assert.Len(t, network.Layers, 8)
	assert.Equal(
		t,
		"endhw train --channels 8 --blocks 1 --light-share 0.2 --steps 5 --dem '*.dem'",
		network.Info.Commands[0],
	)
}

func trainedStem(t *testing.T, flags string) []float32 {
	endhw(t, strings.Fields("train "+flags)...).succeeds()
	network, err := model.Load("model.safetensors")
	require.NoError(t, err)
	return network.Layers[0].Weights
}

func TestScreeningChangesTheShotsAndNotWithTheThreads(t *testing.T) {
	writeTrainingModels(t)
	const recipe = "--dem a.dem --channels 8 --blocks 1 --steps 3"
	screened := trainedStem(t, recipe+" --screen surface --threads 1")
	assert.Equal(t, screened, trainedStem(t, recipe+" --screen surface --threads 2"))
	assert.NotEqual(t, screened, trainedStem(t, recipe))
}

func TestTuningOnRecordedShotsOfAMemoryExperimentHelps(t *testing.T) {
	writeTrainingModels(t)
	endhw(t, "sample", "--dem", "a.dem", "--shots", "10000", "--out", "dets", "--obs-out", "obs").succeeds()
	recipe := "train --arch streaming --channels 8 --blocks 1 --dem a.dem --in dets --obs-in obs --steps 150 --learning-rate 0.02"
	tuned := endhw(t, strings.Fields(recipe)...).succeeds()
	assert.Contains(t, tuned.stdout, "before on 2000 held-back shots")
	assert.Contains(t, tuned.stdout, "so it helped")

	endhw(t, "sample", "--dem", "b.dem", "--shots", "500", "--out", "dets2", "--obs-out", "obs2").succeeds()
	both := "train --dem a.dem --in dets --obs-in obs --dem b.dem --in dets2 --obs-in obs2 --steps 1 --holdout 0.1"
	byDefault := endhw(t, strings.Fields(both)...).succeeds()
	assert.Contains(t, byDefault.stdout, "before on 1050 held-back shots")
	assert.Contains(t, byDefault.stderr, "built-in model surface")
}

func TestSoftLabelsChangeTheLessonAndNotWithTheThreads(t *testing.T) {
	t.Chdir(t.TempDir())
	recipe := "--channels 8 --blocks 1 --steps 3 --light-share 0.2 --dem " + experiments.Spec{OneKind: true}.File(t)
	soft := trainedStem(t, recipe+" --soft-labels --threads 1")
	assert.Equal(t, soft, trainedStem(t, recipe+" --soft-labels --threads 2"))
	assert.NotEqual(t, soft, trainedStem(t, recipe))
}

func TestRefittingLearnsADeviceFromItsDetectorsAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	device, stated := experiments.Spec{P: 0.012, Uneven: 3}.File(t), experiments.Spec{P: 1e-6}.File(t)
	endhw(t, "sample", "--dem", device, "--shots", "20000", "--out", "dets", "--obs-out", "obs").succeeds()
	recipe := "train --arch streaming --channels 8 --blocks 1 --steps 400 --learning-rate 0.02 --in dets --obs-in obs " +
		"--refit --recorded-share 0 --dem " + stated
	tuned := endhw(t, strings.Fields(recipe)...).succeeds()
	assert.Contains(t, tuned.stderr, "to 16000 shots")
	assert.Contains(t, tuned.stdout, "so it helped")
}

func TestTrainRefusesBadRecipesForErrorModels(t *testing.T) {
	writeTrainingModels(t)
	const recorded = "--dem a.dem --in dets --obs-in obs "
	for args, fragment := range map[string]string{
		"--arch streaming":                      "give one or more with --dem",
		"--dem a.dem -L 5":                      "leave out -L",
		"--dem a.dem -p 0.01":                   "leave out -L",
		"--dem a.dem --boost 2":                 "from 0 to 1",
		"--dem a.dem --check-loss 1":            "for the compact network",
		"--dem a.dem --init fast":               "leave out --arch and --init",
		"--dem a.dem --init surface --blocks 2": "not go down to 2",
		"--dem a.dem --obs-in x":                "with --in",
		"--dem *.dem --in x":                    "--dem gives 2",
		"--dem missing.dem":                     "missing.dem",
		"--dem *.dem --out b.dem":               "would replace b.dem",
		"--dem a.dem --screen fast":             "cannot read error models",
		"--dem a.dem --screen missing":          "missing",
		"--soft-labels":                         "leave it out",
		"--dem a.dem --soft-labels":             "flip checks of both kinds",
		"--in dets --refit":                     "leave it out",
		"--dem a.dem --refit":                   "with --in",
		recorded + "--recorded-share 0.5":       "is for --refit",
		recorded + "--refit --recorded-share 2": "from 0 to 1",
		recorded + "--refit --screen surface":   "which --refit replaces",
		"--screen surface":                      "leave it out",
		"--boost 0.1":                           "on a lattice, choose -p",
	} {
		endhw(t, append([]string{"train", "--steps", "1"}, strings.Fields(args)...)...).fails(statusBadInput, fragment)
	}
}
