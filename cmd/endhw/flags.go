package main

import (
	"github.com/urfave/cli/v2"

	"endhw/model/zoo"
	"endhw/toric"
)

// The flags that several commands share. Each is made afresh, since flags hold state.

func modelFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "model", Value: zoo.Default,
		DefaultText: "surface for a memory experiment, fast for a square torus, or else noise-aware",
		Usage:       "the `MODEL`: a file, a built-in name from 'endhw models', or auto for the most accurate of those",
	}
}

func distanceFlag() cli.Flag {
	return &cli.IntFlag{
		Name: "distance", Aliases: []string{"L"}, DefaultText: "the model's own",
		Usage: "the lattice size `L`, from 3 to 64",
	}
}

func seedFlag() cli.Flag {
	return &cli.Uint64Flag{Name: "seed", Value: 1, Usage: "the random `SEED`"}
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print the result as JSON"}
}

// chosenLattice returns the lattice of distanceFlag, or of fallback if it was not given.
func chosenLattice(c *cli.Context, fallback int) (toric.Lattice, error) {
	if c.IsSet("distance") {
		return toric.New(c.Int("distance"))
	}
	return toric.New(fallback)
}
