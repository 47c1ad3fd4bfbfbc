// Command bench times one job of endhw's and prints its rate, for compare.py and surface.py.
package main

import (
	"flag"
	"fmt"
	"log"
	"sync"
	"time"

	"endhw/golden"
	"endhw/graph"
	"endhw/memory"
	"endhw/model"
	"endhw/model/train"
	"endhw/quant"
	"endhw/toric"
)

var (
	job      = flag.String("job", "train", "train, float or int8, in shots a second; or peak, in FLOP a second")
	path     = flag.String("model", "", "a float model's file")
	distance = flag.Int("L", 7, "the lattice size")
	dem      = flag.String("dem", "", "train on this memory experiment, and not on a lattice")
	rule     = flag.String("optimizer", string(train.AdamW), "the rule for a step")
	batch    = flag.Int("batch", 64, "shots in a batch, over all threads")
	threads  = flag.Int("threads", 1, "cores to use")
	length   = flag.Duration("time", 2*time.Second, "how long to repeat the job")
)

func main() {
	flag.Parse()
	once, units, err := prepare()
	if err != nil {
		log.Fatal(err)
	}
	once()
	repeats, began := 0, time.Now()
	for ; time.Since(began) < *length; repeats++ {
		once()
	}
	fmt.Println(float64(repeats*units) / time.Since(began).Seconds())
}

func prepare() (once func(), units int, err error) {
	if *job == "peak" {
		const rounds = 1 << 22
		return func() { onEachThread(func(int) { peak(rounds) }) }, *threads * rounds * peakFLOPs, checkPeak()
	}
	network, err := model.Load(*path)
	if err != nil {
		return nil, 0, err
	}
	if *job == "train" {
		return training(network)
	}
	once, err = decoding(network)
	return once, *batch, err
}

func training(network *model.Network) (step func(), shots int, err error) {
	trainer, err := newTrainer(network)
	if err != nil {
		return nil, 0, err
	}
	trainer.Threads = *threads
	step = func() {
		if err := trainer.Step(); err != nil {
			log.Fatal(err)
		}
	}
	step() // a trainer rounds the batch to whole shards
	shots = int(trainer.Progress().Shots)
	// SOAP finds its axes in its first steps, which a short run would count as if they were usual.
	const firstSteps = 16
	for trainer.Options().Optimizer == train.SOAP && trainer.Progress().Steps < firstSteps {
		step()
	}
	return step, shots, nil
}

func newTrainer(network *model.Network) (*train.Trainer, error) {
	options := train.Defaults(network)
	options.Batch, options.Steps, options.Optimizer = *batch, 1<<30, train.Optimizer(*rule)
	if *dem == "" {
		options.Distance = *distance
		return train.New(network, options, nil)
	}
	experiment, err := memory.Load(*dem)
	if err != nil {
		return nil, err
	}
	return train.NewOnGraphs(network, options, []graph.Source{experiment})
}

func decoding(network *model.Network) (func(), error) {
	lattice, err := toric.New(*distance)
	if err != nil {
		return nil, err
	}
	newDecoder := func() (toric.Decoder, error) { return model.NewDecoder(network, lattice) }
	if *job == "int8" {
		quantized, err := quant.Quantize(network, quant.Int8)
		if err != nil {
			return nil, err
		}
		newDecoder = func() (toric.Decoder, error) { return golden.NewDecoder(quantized, lattice), nil }
	}
	decoders := make([]toric.Decoder, *threads)
	for i := range decoders {
		if decoders[i], err = newDecoder(); err != nil {
			return nil, err
		}
	}
	syndromes, _ := toric.Sampler{Lattice: lattice, Noise: network.Info.Noise}.Shots(0, *batch)
	logits := make([]toric.Logits, *batch)
	return func() {
		onEachThread(func(i int) {
			first, end := i**batch / *threads, (i+1)**batch / *threads
			decoders[i].Logits(syndromes[first:end], logits[first:end])
		})
	}, nil
}

func onEachThread(work func(thread int)) {
	var group sync.WaitGroup
	for thread := range *threads {
		group.Go(func() { work(thread) })
	}
	group.Wait()
}
