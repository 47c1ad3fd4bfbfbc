package train

import (
	"math"

	"endhw/graph"
	"endhw/internal/kernel/trellis"
)

// scorer computes one shot's losses on a graph, and their gradient at the ports.
type scorer struct {
	lesson   *lesson
	recorder *trellis.Recorder
	scale    float64
	// The weights of the two losses, each with the shot's share of the batch.
	observables, edges float64

	ports, gradients []trellis.Ports[float32] // for each round
}

// prepare takes up a lesson.
func (s *scorer) prepare(l *lesson, weights lossWeights, scale, share, size float64) {
	if s.lesson != l {
		s.lesson, s.recorder = l, trellis.NewRecorder(l.head, l.steps)
	}
	s.scale, s.observables, s.edges = scale, share*size, share*weights.qubits
}

// aim points at one shot of the last tensor and of its gradient.
func (s *scorer) aim(tensor, gradient []float32, offset int) {
	s.ports, s.gradients = s.views(s.ports, tensor, offset), s.views(s.gradients, gradient, offset)
}

func (s *scorer) views(old []trellis.Ports[float32], all []float32, offset int) []trellis.Ports[float32] {
	views, size := old[:0], len(all)/len(s.lesson.steps)
	for rest := all; len(rest) > 0; rest = rest[size:] {
		views = append(views, trellis.Ports[float32]{rest[offset:], rest[min(size+offset, len(rest)):]})
	}
	return views
}

// score returns the observables' cross-entropy, and adds the gradient of all the losses.
func (s *scorer) score(e *graph.Example, margin float64) (loss float64, correct bool, ofLogScale float64) {
	s.recorder.Run(e.Shot, s.ports)
	correct = true
	for observable, cuts := range s.lesson.graph.Cuts {
		truth := float64(e.Observables >> observable & 1)
		toLogit := s.scale / float64(cuts) * (1 - 2*truth)
		gap := float64(s.recorder.Gap(observable))
		right := toLogit * gap // the log-odds of the truth
		loss += max(0, -right) + math.Log1p(math.Exp(-math.Abs(right)))
		correct = correct && (gap < 0) == (toLogit < 0)
		slope := -s.observables / (1 + math.Exp(right-margin))
		slope += s.observables * math.Abs(label(e, observable)-truth)
		ofLogScale += slope * right
		s.recorder.Backward(observable, float32(slope*toLogit), s.gradients)
	}
	if e.Edges != nil && s.edges > 0 {
		s.addEdgeGradient(e.Edges)
	}
	return loss, correct, ofLogScale
}

// label is what the network should give as an observable's chance of being 1.
func label(e *graph.Example, observable int) float64 {
	if e.Chances != nil {
		return e.Chances[observable]
	}
	return float64(e.Observables >> observable & 1)
}

// addEdgeGradient is that of the cross-entropy of a guess at each edge. The guess
// is the edge's vote plus two more outputs. So it teaches the votes from the
// start, and yet leaves them free to favour one of many equivalent errors.
func (s *scorer) addEdgeGradient(happened []uint8) {
	ports, weight := int32(s.lesson.graph.Ports), float32(s.edges)
	for t, step := range s.lesson.steps {
		values, gradient, truth := &s.ports[t], &s.gradients[t], happened[step.FirstEdge:]
		for i, vote := range s.lesson.head.Edges[step.Kind] {
			extra := trellis.Term[float32]{
				From:  vote.From + ports,
				To:    vote.To + ports,
				Ahead: vote.Ahead,
				Both:  vote.Both,
			}
			guess := trellis.LogOdds(&vote, values) + trellis.LogOdds(&extra, values)
			slope := weight * (float32(truth[i]) - chance(guess))
			trellis.AddGradient(&vote, slope, gradient)
			trellis.AddGradient(&extra, slope, gradient)
		}
	}
}

const chanceSteps, chanceRange = 16, 24

var chances = func() (table [2*chanceSteps*chanceRange + 1]float32) {
	for i := range table {
		table[i] = float32(1 / (1 + math.Exp(float64(i)/chanceSteps-chanceRange)))
	}
	return table
}()

// chance is that of an event, from its log-odds of not happening, to within 10^-4.
func chance(logOdds float32) float32 {
	place := (logOdds + chanceRange) * chanceSteps
	if !(place > 0) {
		return 1
	}
	if place >= float32(len(chances)-1) {
		return 0
	}
	i := int(place)
	return chances[i] + (place-float32(i))*(chances[i+1]-chances[i])
}
