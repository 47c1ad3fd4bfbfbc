// Package screen picks out the shots that a trained model finds hard, for another to train on.
//
// It looks at the detectors alone, and never at the truth. So the chance of each answer
// given a syndrome, which is what a network learns, stays as it was.
package screen

import (
	"math"
	"math/rand/v2"
	"sync"

	"endhw/golden"
	"endhw/graph"
	"endhw/internal/kernel/tableconv"
	"endhw/quant"
)

const (
	// doubtful is the log-odds below which a shot is hard.
	doubtful = 2.5
	// A shot is the first hard one of up to mostTries draws, or else the hardest.
	mostTries = 3 * tableconv.Shots
	// plainShare of the shots are not screened, so that the easy ones are not forgotten.
	plainShare = 0.15
	// A source is left alone if hardEnough of its first probes are hard, since screening would cost more than it gains.
	probes, hardEnough = 10 * tableconv.Shots, 0.25
)

// Source returns a source that gives mostly those of another's shots that leave a model in doubt.
func Source(source graph.Catalogue, m *quant.Model) (graph.Catalogue, error) {
	bound, err := m.Bind(source.Graph())
	if err != nil {
		return nil, err
	}
	s := &screened{Catalogue: source, bound: bound}
	j, hard := s.newJudge(), 0
	random := rand.New(rand.NewPCG(0, 0))
	for range probes / tableconv.Shots {
		for _, margin := range j.try(random, graph.Key{Stream: graph.Training}, 1) {
			if margin < doubtful {
				hard++
			}
		}
	}
	if hard >= probes*hardEnough {
		return source, nil
	}
	return s, nil
}

type screened struct {
	graph.Catalogue
	bound  *quant.Bound
	judges sync.Pool
}

func (s *screened) Draw(example *graph.Example, key graph.Key, strength float64) {
	random := rand.New(rand.NewPCG(key.Shot, ^key.Seed))
	if strength == 0 || random.Float64() < plainShare {
		s.Catalogue.Draw(example, key, strength)
		return
	}
	j, reused := s.judges.Get().(*judge)
	if !reused {
		j = s.newJudge()
	}
	defer s.judges.Put(j)
	least := math.Inf(1)
	for tries := 0; tries < mostTries && least >= doubtful; tries += tableconv.Shots {
		for i, margin := range j.try(random, key, strength) {
			if margin < least && least >= doubtful {
				least, *example, j.examples[i] = margin, j.examples[i], *example
			}
		}
	}
}

// judge is one goroutine's decoder, and the shots that it last looked at.
type judge struct {
	source   graph.Source
	decoder  *golden.GraphDecoder
	examples [tableconv.Shots]graph.Example
	logOdds  []float64
}

func (s *screened) newJudge() *judge {
	return &judge{
		source: s.Catalogue, decoder: golden.NewGraphDecoder(s.bound),
		logOdds: make([]float64, tableconv.Shots*s.Graph().Observables()),
	}
}

// try draws fresh shots, and returns the log-odds of each one's least certain observable.
func (j *judge) try(random *rand.Rand, key graph.Key, strength float64) (margins [tableconv.Shots]float64) {
	var shots [tableconv.Shots]graph.Shot
	for i := range j.examples {
		key.Shot = random.Uint64()
		j.source.Draw(&j.examples[i], key, strength)
		shots[i], margins[i] = j.examples[i].Shot, math.Inf(1)
	}
	j.decoder.Decode(shots[:], nil, j.logOdds)
	for i, logOdds := range j.logOdds {
		shot := i * tableconv.Shots / len(j.logOdds)
		margins[shot] = min(margins[shot], math.Abs(logOdds))
	}
	return margins
}
