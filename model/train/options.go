package train

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"endhw/model"
	"endhw/toric"
)

// Schedule is the shape of the learning rate over a run.
type Schedule string

const (
	// LinearDecay warms up briefly, then falls in a straight line to zero.
	LinearDecay Schedule = "linear"
	// OneCycle is the paper's: it rises for 30% of the run and falls for the
	// rest, both as cosines, while Adam's momentum does the opposite.
	OneCycle Schedule = "one-cycle"
)

// Optimizer is the rule that turns gradients into steps.
type Optimizer string

const (
	// AdamW scales each weight's step alone.
	AdamW Optimizer = "adamw"
	// SOAP is AdamW along the principal axes of each layer's gradient. A step
	// costs more, and teaches a compact network much more.
	SOAP Optimizer = "soap"
)

const maxBatch = 1 << 16

// Options are all that decide a run's result. Start from Defaults.
type Options struct {
	Distance int         `json:"distance"`
	GrowFrom int         `json:"grow_from"` // the size to start at; 0 keeps Distance throughout
	Noise    toric.Noise `json:"noise"`
	// LowNoiseShare of the shots get a strength drawn evenly from 0 to Noise's.
	// On graphs, that share keeps the true noise, and the rest is boosted.
	LowNoiseShare float64 `json:"low_noise_share"`
	Sobol         bool    `json:"sobol"`
	Seed          uint64  `json:"seed"`
	// Boost, on graphs, is how many errors may touch a detector on average. A graph with
	// weaker noise is sampled at up to that rate, since easy shots teach little.
	Boost float64 `json:"boost,omitempty"`
	// LightShare of a boosted graph's shots have only as many errors as its distance always corrects.
	LightShare float64 `json:"light_share,omitempty"`
	// RootSizes weighs a graph's observables by the square root of its size, and not by the size. It is for
	// noisy devices: a long run's observables are nearly coin tosses, and would drown what the short ones teach.
	RootSizes bool `json:"root_sizes,omitempty"`

	// Exactly one of Steps and Time sets the run's length.
	Steps int           `json:"steps"`
	Time  time.Duration `json:"time_ns"`

	Batch        int       `json:"batch"`     // shots in a step; 0 chooses about 4,000 sites, or 14,000 nodes
	Optimizer    Optimizer `json:"optimizer"` // empty means AdamW
	Schedule     Schedule  `json:"schedule"`
	LearningRate float64   `json:"learning_rate"`
	WeightDecay  float64   `json:"weight_decay"`
	// BranchRate, unless 0, multiplies the steps of the layers that add to the
	// residual stream. Full steps make a deep stream so noisy that its ReLUs die.
	BranchRate float64 `json:"branch_rate"`
	// QubitLoss weighs, at the start, the cross-entropy of a guess at each
	// qubit's error, summed over the qubits. The weight moves evenly to FinalQubitLoss.
	QubitLoss      float64 `json:"qubit_loss"`
	FinalQubitLoss float64 `json:"final_qubit_loss"`
	// CheckLoss weighs the cross-entropy of each syndrome bit, as the cut votes' own signs predict it.
	CheckLoss float64 `json:"check_loss"`
	// Sweeps of Metropolis moves smooth the qubit loss's targets; 0 uses the sampled error.
	Sweeps int `json:"sweeps"`
	// MaxWeight, unless 0, trains weights that are integers within ±MaxWeight
	// times a power of two for each channel, so that quantizing keeps them exactly.
	MaxWeight int `json:"max_weight"`
	// RoundStream trains a residual stream that loses little at eight bits.
	RoundStream bool `json:"round_stream"`
	Untied      bool `json:"untied"` // let the weights leave their symmetries
}

// Defaults returns the recipe for a network, with no length set.
func Defaults(n *model.Network) Options {
	o := Options{
		Distance: n.Info.Distance, Noise: n.Info.Noise, Seed: 1,
		Optimizer: AdamW, Schedule: LinearDecay, LearningRate: 0.004, WeightDecay: 0.01, QubitLoss: 0.1,
	}
	if n.OnGraph() {
		o.Optimizer, o.LearningRate, o.RoundStream = SOAP, 0.01, true
		o.QubitLoss, o.FinalQubitLoss, o.Boost, o.LowNoiseShare = 0.2, 0.02, 0.12, 0.1
		o.BranchRate = 0.8 / math.Sqrt(float64(max(1, len(n.Layers)/2-1)))
	} else if n.Head != model.CutVotes {
		o.Schedule, o.LearningRate = OneCycle, 0.01
	}
	return o
}

// ForRecorded returns the options for fine-tuning on so many recorded shots: a few gentle
// passes, which adapt a trained model before it can memorise them. It keeps a batch and a length that are set.
func (o Options) ForRecorded(shots int) Options {
	const passes, batch, gentleRate = 3, 64, 0.001
	o.LearningRate, o.Boost, o.Batch = gentleRate, 0, cmp.Or(o.Batch, batch)
	if o.Steps == 0 && o.Time == 0 {
		o.Steps = 1 + passes*shots/max(o.Batch, 1)
	}
	return o
}

// validate checks the options of a run on a lattice.
func (o Options) validate(n *model.Network) error {
	if _, err := toric.New(o.Distance); err != nil {
		return err
	}
	switch {
	case o.GrowFrom != 0 && (o.GrowFrom < toric.MinDistance || o.GrowFrom > o.Distance):
		return fmt.Errorf(
			"cannot grow from L=%d: choose from %d to the final size, %d",
			o.GrowFrom,
			toric.MinDistance,
			o.Distance,
		)
	case (o.CheckLoss != 0 || o.RoundStream) && n.Head != model.CutVotes:
		return errors.New("--check-loss and --round-stream are for the compact network: leave them out")
	case o.Boost != 0 || o.LightShare != 0:
		return errors.New(
			"--boost and --light-share are for the error models of memory experiments: on a lattice, choose -p",
		)
	case n.Head == model.FullyConnected && (o.GrowFrom != 0 || o.Distance != n.Info.Distance):
		return fmt.Errorf("a fully connected head fits one size: train it at L=%d alone", n.Info.Distance)
	}
	return cmp.Or(o.validateRun(n), o.Noise.Validate())
}

func (o Options) validateOnGraphs(n *model.Network) error {
	if o.Distance != 0 || o.GrowFrom != 0 || o.Noise != (toric.Noise{}) || o.Sobol || o.Sweeps != 0 {
		return errors.New(
			"the error models give the size and the noise: leave out -L, --grow-from, -p, --sobol and --sweeps",
		)
	}
	if o.CheckLoss != 0 {
		return errors.New("--check-loss is for the compact network: leave it out")
	}
	if !(o.Boost >= 0 && o.Boost < 1) {
		return fmt.Errorf("the boost is %v: give a number of errors for each detector, from 0 to 1", o.Boost)
	}
	if !(o.LightShare >= 0 && o.LightShare <= 1) {
		return fmt.Errorf("the share of light shots is %v: choose from 0 to 1", o.LightShare)
	}
	return o.validateRun(n)
}

func (o Options) validateRun(n *model.Network) error {
	finite := func(v float64) bool { return v >= 0 && !math.IsInf(v, 0) }
	switch {
	case (o.Steps > 0) == (o.Time > 0) || o.Steps < 0 || o.Time < 0:
		return errors.New("give the run a positive length in one way: --steps N, or --time 60s")
	case o.Batch < 0 || o.Batch > maxBatch:
		return fmt.Errorf("a batch cannot have %d shots: choose up to %d", o.Batch, maxBatch)
	case o.Schedule != LinearDecay && o.Schedule != OneCycle:
		return fmt.Errorf("unknown schedule %q: choose %s or %s", o.Schedule, LinearDecay, OneCycle)
	case o.Optimizer != "" && o.Optimizer != AdamW && o.Optimizer != SOAP:
		return fmt.Errorf("unknown optimizer %q: choose %s or %s", o.Optimizer, AdamW, SOAP)
	case !finite(o.LearningRate) || o.LearningRate == 0:
		return fmt.Errorf("the learning rate is %v: it must be positive", o.LearningRate)
	case !finite(o.BranchRate):
		return fmt.Errorf("the branch rate is %v: it must be positive", o.BranchRate)
	case !finite(o.WeightDecay) || !finite(o.QubitLoss) || !finite(o.FinalQubitLoss) || !finite(o.CheckLoss),
		o.Sweeps < 0 || o.MaxWeight < 0:
		return errors.New("the weight decay, the losses' weights, the sweeps and the largest weight cannot be negative")
	case !finite(o.LowNoiseShare) || o.LowNoiseShare > 1:
		return fmt.Errorf("the share of low-noise shots is %v: choose from 0 to 1", o.LowNoiseShare)
	}
	for _, layer := range n.Layers {
		if layer.Norm != nil && o.MaxWeight != 0 {
			return fmt.Errorf(
				"layer %q has a batch norm, which quantizing folds into its weights: train it in float",
				layer.Name,
			)
		}
	}
	if last := n.Layers[len(n.Layers)-1]; last.Taps == 0 || last.Norm != nil || last.Skip != model.NoSkip {
		return fmt.Errorf("the last layer, %q, must be a convolution with no norm and no skip", last.Name)
	}
	return nil
}
