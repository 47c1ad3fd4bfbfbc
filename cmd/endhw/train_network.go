package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"endhw/cmd/endhw/internal/lift"
	"endhw/memory"
	"endhw/model"
	"endhw/model/zoo"
)

func startingNetwork(c *cli.Context, onGraphs bool) (*model.Network, error) {
	architecture, builtIn := model.CompactArchitecture, zoo.Default
	if onGraphs {
		architecture, builtIn = model.StreamingArchitecture, zoo.Surface
	}
	if c.IsSet("init") || c.IsSet("in") && !c.IsSet("arch") {
		return initialModel(c, valueOr(c, "init", builtIn))
	}
	seed := c.Uint64("seed")
	architecture = strings.ToLower(valueOr(c, "arch", architecture))
	if architecture != model.PaperArchitecture && (c.IsSet("head") || c.IsSet("later-channels")) {
		return nil, errors.New("--head and --later-channels need --arch paper")
	}
	switch architecture {
	case model.StreamingArchitecture:
		return model.Streaming(memory.Layout(), valueOr(c, "channels", 32), valueOr(c, "blocks", 4), seed)
	case model.CompactArchitecture:
		return model.Compact(valueOr(c, "channels", 16), valueOr(c, "blocks", 4), seed)
	case model.PaperArchitecture:
		later := c.Int("later-channels")
		network, err := model.Paper([]int{valueOr(c, "channels", 32), later, later}, valueOr(c, "blocks", 3), seed)
		if err != nil {
			return nil, err
		}
		return network, network.ReplaceHead(
			model.Head(strings.ToLower(c.String("head"))),
			valueOr(c, "distance", network.Info.Distance),
			seed,
		)
	}
	return nil, fmt.Errorf("unknown architecture %q: choose streaming, compact or paper", c.String("arch"))
}

func initialModel(c *cli.Context, name string) (*model.Network, error) {
	loaded, err := loadModel(c, name)
	if err != nil {
		return nil, err
	}
	if loaded.Float == nil {
		return nil, fmt.Errorf("%s is quantized: give --init the float model that it was made from", name)
	}
	lifts := asksForStreaming(c) && !loaded.OnGraph()
	has := loaded.Float.Info.Architecture
	if c.IsSet("arch") && !lifts && !strings.EqualFold(c.String("arch"), has) {
		return nil, fmt.Errorf("%s is a %q network: leave out --arch", name, has)
	}
	for _, flag := range []string{"channels", "later-channels", "head", "blocks"} {
		if c.IsSet(flag) && flag == "blocks" && loaded.OnGraph() {
			return loaded.Float.Deepen(c.Int(flag), c.Uint64("seed"))
		} else if c.IsSet(flag) {
			return nil, fmt.Errorf("the model %s fixes the network's shape: leave out --%s", name, flag)
		}
	}
	if lifts {
		return lift.Compact(loaded.Float, c.Uint64("seed"))
	}
	return loaded.Float, nil
}

func asksForStreaming(c *cli.Context) bool {
	return strings.EqualFold(c.String("arch"), model.StreamingArchitecture)
}
