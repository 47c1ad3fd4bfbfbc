package graph

// Example is one shot with its truth, to learn from.
type Example struct {
	Shot Shot
	// Observables holds observable i in bit i.
	Observables uint64
	// Edges has a 0 or 1 for each edge, round after round: whether it happened.
	// It is nil for a recorded shot, whose errors nobody knows.
	Edges []uint8
	// Chances, unless nil, has each observable's chance of being 1, given the shot. It teaches with less noise.
	Chances []float64
}

// Source gives shots of one graph. Any number of goroutines may use it at once.
type Source interface {
	Graph() *Graph
	// Draw fills in an example, reusing its slices. The same key always gives the
	// same one. Strength multiplies the rate of every error; 1 is the true noise.
	Draw(example *Example, key Key, strength float64)
}

// Key names one shot among all that a source can give.
type Key struct {
	Seed   uint64
	Stream Stream
	Shot   uint64
}

// Stream names an independent sequence of shots, so that no seed given to an
// evaluation can repeat the shots that training or calibration saw.
type Stream uint64

// The streams.
const (
	Evaluation Stream = iota
	Training
	Calibration
)

// Catalogue is a source that can also make each of its errors happen alone.
type Catalogue interface {
	Source
	// Errors is how many different errors there are, over all the rounds.
	Errors() int
	// Toggle adds an error, from 0 up, to an example that Draw has filled. A second call takes it away.
	Toggle(example *Example, index int)
}
