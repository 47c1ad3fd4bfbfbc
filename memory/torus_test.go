package memory_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/graph"
	"endhw/internal/stimfile/dem"
	"endhw/memory"
)

// torus is a toric code with perfect measurements, numbered as in package toric.
type torus struct {
	rows, columns int
	noise         func(qubit int) [3]float64 // the chances of independent X, Y and Z errors
}

func depolarizing(int) [3]float64 { return [3]float64{0.03, 0.03, 0.03} }
func independent(int) [3]float64  { return [3]float64{0.05, 0, 0.02} }

func noiselessShare(share float64, noise func(int) [3]float64) func(int) [3]float64 {
	return func(qubit int) [3]float64 {
		if rand.New(rand.NewPCG(uint64(qubit), 99)).Float64() < share {
			return [3]float64{}
		}
		return noise(qubit)
	}
}

func (s torus) model() model {
	sites := s.rows * s.columns
	m := model{&dem.Model{Detectors: 2 * sites, Observables: 4, Coordinates: make([][]float64, 2*sites)}}
	check := func(plane, r, c int) int32 {
		return int32(plane*sites + (r+s.rows)%s.rows*s.columns + (c+s.columns)%s.columns)
	}
	onCut := func(line, observable int) uint64 { return uint64(1-min(line, 1)) << observable }
	for qubit := range 2 * sites {
		r, c := qubit%sites/s.columns, qubit%s.columns
		x := dem.Error{Detectors: []int32{check(1, r, c), check(1, r-1, c)}, Observables: onCut(r, 3)}
		z := dem.Error{Detectors: []int32{check(0, r, c), check(0, r, c+1)}, Observables: onCut(c, 1)}
		if qubit >= sites {
			x = dem.Error{Detectors: []int32{check(1, r, c), check(1, r, c-1)}, Observables: onCut(c, 2)}
			z = dem.Error{Detectors: []int32{check(0, r, c), check(0, r+1, c)}, Observables: onCut(r, 0)}
		}
		y := dem.Error{Detectors: slices.Concat(x.Detectors, z.Detectors), Observables: x.Observables | z.Observables}
		for i, e := range []dem.Error{x, y, z} {
			e.Probability = s.noise(qubit)[i]
			if e.Probability > 0 {
				m.Errors = append(m.Errors, e)
			}
		}
	}
	return m
}

func TestToriWithoutCoordinates(t *testing.T) {
	noises := map[string]func(int) [3]float64{
		"depolarizing": depolarizing,
		"independent":  independent,
		"Z alone":      func(int) [3]float64 { return [3]float64{0, 0, 0.1} },
		"Y alone":      func(int) [3]float64 { return [3]float64{0, 0.1, 0} },
		"erased":       func(q int) [3]float64 { return [][3]float64{{0.5, 0.5, 0.5}, {0.1, 0.1, 0.1}}[min(1, q%7)] },
		"likely":       func(q int) [3]float64 { return [3]float64{0.97, 0.01, 0.1 * float64(q%10)} },
		"noiseless":    noiselessShare(0.1, depolarizing),
		"sparse":       noiselessShare(0.1, independent),
	}
	for _, size := range [][2]int{{3, 3}, {4, 4}, {3, 4}, {6, 4}, {5, 5}, {9, 12}} {
		for name, noise := range noises {
			for _, shuffle := range []bool{false, true} {
				t.Run(fmt.Sprint(size, name, shuffle), func(t *testing.T) {
					m := torus{size[0], size[1], noise}.model()
					if shuffle {
						m = m.shuffled(1)
					}
					e := read(t, m.String())
					d := e.Description()
					assert.Equal(t, memory.Toric, d.Family)
					assert.ElementsMatch(t, size, []int{d.Height, d.Width})
					assert.Equal(t, min(size[0], size[1]), d.Distance)
					assert.Equal(t, name != "likely", e.FeedsAsWritten())
					requireFourNeighbours(t, e.Graph())
					requireCutsHold(t, e, 10)
					requireStatistics(t, e, m, 1000)
				})
			}
		}
	}
}

// requireFourNeighbours checks that the torus is closed, and that every edge joins the nearest checks of a kind.
func requireFourNeighbours(t *testing.T, g *graph.Graph) {
	require.Equal(t, 1, g.Rounds())
	require.NotContains(t, slices.Concat(g.Neighbours...), int32(graph.None))
	for _, e := range g.Kinds[0].Edges {
		require.True(t, e.From.Channel >= 14 && e.From.Channel <= 17, e)
		require.Equal(t, e.To.Node, g.Neighbours[e.From.Node][e.From.Channel-9])
	}
}

func TestLoopsOfErasedQubitsAreOpened(t *testing.T) {
	const side = 6
	for name, c := range map[string]struct {
		erased  []int
		dropped int
	}{
		"round a face":    {[]int{7, 13, side*side + 7, side*side + 8}, 1},
		"round two faces": {[]int{7, 8, 13, 14, side*side + 7, side*side + 8, side*side + 9}, 2},
		"over a seam":     {[]int{5, 11, side*side + 5, side * side}, 1},
		"round the torus": {[]int{6, 7, 8, 9, 10, 11}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			m := torus{side, side, func(qubit int) [3]float64 {
				if slices.Contains(c.erased, qubit) {
					return [3]float64{0.5, 0.5, 0.5}
				}
				return [3]float64{0.01, 0.01, 0.01}
			}}.model()
			e := read(t, m.String())
			assert.Len(t, e.Graph().Kinds[0].Edges, 4*side*side-c.dropped)
			requireCutsHold(t, e, 50)
			requireStatistics(t, e, m, 4000)
		})
	}
}

func TestATorusWithOneKindOfCheckGetsTheOther(t *testing.T) {
	both := torus{5, 6, func(int) [3]float64 { return [3]float64{0, 0, 0.1} }}.model()
	one := both.keeping(rand.New(rand.NewPCG(1, 1)).Perm(30))
	e := read(t, one.String())
	requireFourNeighbours(t, e.Graph())
	assert.Equal(t, 30, e.Graph().Detectors())
	assert.ElementsMatch(t, read(t, both.String()).Graph().Kinds[0].Statics, e.Graph().Kinds[0].Statics)
	requireCutsHold(t, e, 10)
}

func TestLargeToriWithNoiselessQubits(t *testing.T) {
	for _, s := range []torus{
		{64, 64, depolarizing},
		{4, 4, noiselessShare(0.3, independent)},
		{32, 32, noiselessShare(0.2, depolarizing)},
		{20, 30, noiselessShare(0.2, independent)},
	} {
		e := read(t, s.model().shuffled(2).String())
		assert.Equal(t, s.rows, e.Description().Distance)
		requireFourNeighbours(t, e.Graph())
		requireCutsHold(t, e, 2)
	}
}

func TestCoordinatesOrTheOwnOrderPlaceAnyNumberOfNoiselessQubits(t *testing.T) {
	s := torus{8, 10, noiselessShare(0.5, independent)}
	requireFourNeighbours(t, read(t, s.model().String()).Graph())
	for _, time := range [][]float64{nil, {0}} {
		m := s.model()
		for i := range m.Coordinates {
			m.Coordinates[i] = append([]float64{float64(2*(i%10) + i/80), float64(2*(i%80/10) + i/80)}, time...)
		}
		requireFourNeighbours(t, read(t, m.shuffled(3).String()).Graph())
	}
}

func TestLeftOutAndSpareDetectors(t *testing.T) {
	for _, leftOut := range [][]int{{0}, {24, 49}, {0, 25}, {}} {
		m := torus{5, 5, func(q int) [3]float64 { return [3]float64{0.03, 0.03, 0.03 + 0.9*float64(q%2)} }}.model()
		if len(leftOut) == 0 {
			m.Detectors, m.Coordinates = 53, make([][]float64, 53)
		}
		order := rand.New(rand.NewPCG(1, 1)).Perm(m.Detectors)
		m = m.keeping(slices.DeleteFunc(order, func(detector int) bool { return slices.Contains(leftOut, detector) }))
		e := read(t, m.String())
		assert.Equal(t, m.Detectors, e.Detectors())
		assert.Equal(t, 50, e.Graph().Detectors())
		assert.False(t, e.FeedsAsWritten() || e.InFileOrder())
		requireFourNeighbours(t, e.Graph())
		requireCutsHold(t, e, 10)
		requireStatistics(t, e, m, 1000)
	}
}

func TestObservablesOfBothKindsAndDirections(t *testing.T) {
	m := torus{4, 5, depolarizing}.model()
	m.Observables = 7
	for i, e := range m.Errors {
		o := e.Observables
		m.Errors[i].Observables |= (o^o>>1)&1<<4 | (o^o>>2)&1<<5 | (o>>1^o>>2^o>>3)&1<<6
	}
	e := read(t, m.shuffled(5).String())
	assert.Equal(t, []int{4, 5, 5, 4, 4, 4, 4}, e.Graph().Cuts)
	requireCutsHold(t, e, 30)
	requireStatistics(t, e, m, 1000)
}

func TestToriThatAreRefused(t *testing.T) {
	twisted := torus{5, 5, func(int) [3]float64 { return [3]float64{0, 0, 0.1} }}.model()
	for i, e := range twisted.Errors {
		if e.Detectors[0] >= 20 && e.Detectors[1] < 5 {
			twisted.Errors[i].Detectors[1] = (e.Detectors[1] + 2) % 5
		}
	}
	stray := torus{5, 5, independent}.model()
	stray.Errors[14].Observables ^= 1
	for want, m := range map[string]model{
		"no logical operator":    stray,
		"a side of 2":            torus{2, 2, depolarizing}.model(),
		"which corrects nothing": torus{2, 5, independent}.model(),
		"a twisted one":          twisted,
		"sides from 3 to 64":     torus{3, 67, independent}.model(),
	} {
		_, err := memory.Read(strings.NewReader(m.String()), "their.dem")
		assert.ErrorContains(t, err, want)
	}
}
