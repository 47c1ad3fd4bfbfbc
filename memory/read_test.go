package memory_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"endhw/graph"
	"endhw/internal/stimfile/dem"
	"endhw/internal/testkit/experiments"
	"endhw/memory"
)

type spec = experiments.Spec

var families = []memory.Family{memory.Rotated, memory.Unrotated, memory.Toric}

func stims(t testing.TB, name string) string {
	text, err := os.ReadFile("../internal/testkit/experiments/testdata/" + name + ".dem")
	require.NoError(t, err)
	return string(text)
}

func TestEveryFamilySizeAndBasis(t *testing.T) {
	for _, family := range families {
		for i, size := range [][3]int{{3, 3, 1}, {3, 3, 40}, {4, 4, 2}, {5, 5, 3}, {3, 6, 4}, {7, 4, 2}, {11, 11, 1}} {
			s := spec{Family: family, Distance: size[0], Width: size[1], Rounds: size[2], BasisX: i%2 == 1}
			t.Run(fmt.Sprint(s), func(t *testing.T) {
				e := s.Experiment(t)
				height, width := size[0], size[1]
				if s.BasisX {
					height, width = width, height
				}
				distance := height
				if family == memory.Toric {
					distance = min(height, width)
				}
				want := fmt.Sprintf("%d×%d %s, distance %d, %d round", height, width, family, distance, size[2])
				assert.Contains(t, e.Description().String(), want)
				assert.Equal(t, memory.Layout(), e.Graph().Layout)
				assert.True(t, e.InFileOrder() && e.FeedsAsWritten())
				requireCutsHold(t, e, 20)
			})
		}
	}
}

func TestATorusWithRoundsEndsOnItsFirstCut(t *testing.T) {
	e := spec{Family: memory.Toric, Distance: 4}.Experiment(t)
	assert.Equal(t, 4, e.Description().Distance)
	for step := range e.Graph().Steps {
		for _, cuts := range step.Cuts {
			require.Len(t, cuts, 5)
			assert.Equal(t, cuts[0].Along, cuts[4].Along)
			assert.Equal(t, step.Index < 4, len(cuts[4].Across) > 0, "round %d", step.Index)
		}
	}
	widest := spec{Family: memory.Toric, Distance: graph.MaxTrellisCuts, Rounds: 1}.Experiment(t)
	assert.Equal(t, graph.MaxTrellisCuts, widest.Graph().Cuts[0])
}

func TestBadHooksHalveTheCuts(t *testing.T) {
	for distance, cuts := range map[int]int{3: 2, 4: 2, 5: 3, 7: 4} {
		e := spec{Distance: distance, Rounds: 3, BadHooks: true}.Experiment(t)
		assert.Equal(t, []int{cuts}, e.Graph().Cuts)
		assert.Equal(t, distance, e.Description().Height)
		requireCutsHold(t, e, 50)
	}
}

// Trained weights depend on all of this.
func TestTheLayoutOnAPatchSmallEnoughToWorkOut(t *testing.T) {
	require.Equal(t, graph.Layout{Name: "memory", Inputs: 2, Statics: 86, Ports: 28}, memory.Layout())
	g := read(t, `
		error(0.1) D0 L0
		error(0.01) D0 D1
		error(0.01) D0 D1 ^ D2
		error(0.2) D1
		error(0.001) D0 D3
		detector(0, 0, 0) D0
		detector(1, 1, 0) D1
		detector(1, 0, 0) D2
		detector(1, 1, 1) D3
		detector(0, 1, 1) D4
		detector(2, 0, 1) D5
		error(0.2) D5 L0`).Graph()
	const none = graph.None
	assert.Equal(t, [][]int32{
		{0, 1, 3, none, none, 4, none, none, none},
		{1, 2, 4, 0, none, none, 3, none, none},
		{2, none, none, 1, none, none, 4, none, none},
		{3, 4, none, none, 0, none, none, none, 1},
		{4, none, none, 3, 1, none, none, 0, 2},
	}, g.Neighbours)
	first := g.Kinds[0]
	assert.Equal(t, []graph.Feed{{Node: 0}, {Node: 4}, {Node: 1, Channel: 1}}, first.Feeds)
	port := func(node, channel int32) graph.Port { return graph.Port{Node: node, Channel: channel} }
	assert.Equal(t, []graph.Edge{
		{From: port(0, 9), To: port(none, 0), Prior: 35},
		{From: port(0, 14), To: port(4, 16), Prior: 62},
		{From: port(0, 23), To: port(4, 7), Ahead: true, Prior: 111},
		{From: port(1, 9), To: port(none, 0), Prior: 74},
		{From: port(4, 9), To: port(none, 0), Prior: 22},
	}, first.Edges)
	want := make([]int8, 86)
	copy(want[3*9:], []int8{32, 45, 0})
	copy(want[3*14:], []int8{32, 18, 16})
	copy(want[3*23:], []int8{32, -31, 0})
	copy(want[84:], []int8{32, 32})
	assert.Equal(t, want, first.Statics[0])
	assert.Equal(t, make([]int8, 86), first.Statics[2])
}

func TestBothBasesHaveTheSameHooks(t *testing.T) {
	for _, basisX := range []bool{false, true} {
		middle := spec{Distance: 5, BasisX: basisX}.Experiment(t).Graph().Kinds[2]
		var ahead [2][]int32
		for _, e := range middle.Edges {
			kind := 1 - middle.Statics[e.From.Node][85]/graph.StaticUnit
			if e.Ahead && !slices.Contains(ahead[kind], e.From.Channel) {
				ahead[kind] = append(ahead[kind], e.From.Channel)
			}
		}
		assert.ElementsMatch(t, []int32{18, 19, 23, 26}, ahead[0])
		assert.ElementsMatch(t, []int32{18, 20, 23, 24}, ahead[1])
	}
}

func TestCoordinatesInAnyStyleGiveTheSameGraph(t *testing.T) {
	type list = []float64
	styles := map[string]func(x, y, t float64) list{
		"mirrored":      func(x, y, t float64) list { return list{-x, y, t} },
		"transposed":    func(x, y, t float64) list { return list{y, x, t} },
		"half turn":     func(x, y, t float64) list { return list{-x, -y, t} },
		"half-integers": func(x, y, t float64) list { return list{x/2 - 2.5, y/2 - 0.5, t, 3} },
		"stretched":     func(x, y, t float64) list { return list{x * 0.1, y * 7, 0.1*t - 3} },
		"six numbers":   func(x, y, t float64) list { return list{x, y, t, 1, 2, 3} },
		"a triple for each measurement": func(x, y, t float64) list {
			return append(slices.Repeat(list{x + 1, y - 1, t}, int(t+x)%5), x, y, t-float64(min(1, int(t+x)%5)))
		},
		"turned by 45°": func(x, y, t float64) list { return list{(x + y) / 2, (x - y) / 2, t} },
		"truly turned":  func(x, y, t float64) list { return list{(x + y) / math.Sqrt2, (x - y) / math.Sqrt2, t} },
	}
	for _, s := range []spec{{}, {Distance: 4, Width: 5, Uneven: 1}, {Family: memory.Unrotated, Width: 4, Uneven: 2}} {
		text := s.Text()
		want := seen(read(t, text).Graph())
		for name, style := range styles {
			got := read(t, flat(t, text).redrawn(style).String()).Graph()
			assert.True(t, assert.ObjectsAreEqual(want, seen(got)), "%v, %s", s, name)
		}
	}
}

func TestAnyOrderOfDetectorsAndAnyPathOfTheObservable(t *testing.T) {
	for _, family := range families {
		text := spec{Family: family, Distance: 4, Uneven: 3}.Text()
		plain := read(t, text)
		random := rand.New(rand.NewPCG(1, 2))
		some := random.Perm(plain.Detectors())
		m := flat(t, text).shuffled(1).rerouted(func(detector int32) bool { return some[detector]%3 == 0 })
		e := read(t, m.String())
		assert.True(t, assert.ObjectsAreEqual(seen(plain.Graph()), seen(e.Graph())), family)
		assert.False(t, e.InFileOrder())
		assert.True(t, e.FeedsAsWritten())
		requireCutsHold(t, e, 30)
		requireStatistics(t, e, m, 3000)
	}
}

func TestDecompositionAndSpellingPlayNoPart(t *testing.T) {
	text := stims(t, "rotated_z_d3_r3")
	require.Contains(t, text, "^")
	want := read(t, text).Graph()
	for name, variant := range map[string]string{
		"undecomposed": strings.ReplaceAll(text, " ^", ""),
		"cancelling":   strings.ReplaceAll(text, " ^", " D0 L0 ^ D0 L0"),
		"windows":      "\uFEFF" + strings.ReplaceAll(text, "\n", " \r\n\r\n"),
		"capitals":     strings.ToUpper(text),
		"comments":     strings.ReplaceAll(text, "\n", "\t# D5 {\n"),
		"tags":         regexp.MustCompile(`(error|detectors?)\(`).ReplaceAllString(text, "$1[a # tag]("),
		"nested":       "repeat 1 {\nREPEAT 1 {" + text + "}}\nrepeat 0 {\nerror(0.1) D0 D1 D2\n}\nerror(0) D0 D1 D2",
	} {
		assert.True(t, assert.ObjectsAreEqual(want, read(t, variant).Graph()), name)
	}
}

func TestOneKindOfCheckAlone(t *testing.T) {
	for _, family := range families {
		s := spec{Family: family, Distance: 5, Rounds: 3}
		isZ := func(x, y, _ float64) bool { return int(x)%2 == 0 && (family != memory.Rotated || int(x+y)%4 == 0) }
		m := flat(t, s.Text()).only(isZ)
		e := read(t, m.String())
		assert.Equal(t, s.Experiment(t).Description().String(), e.Description().String())
		assert.Zero(t, e.Description().Bias)
		requireCutsHold(t, e, 20)
	}
}

func TestPerfectMeasurementsLeaveTheRoundsApart(t *testing.T) {
	m := flat(t, spec{Distance: 5, Rounds: 4}.Text())
	m.Errors = slices.DeleteFunc(m.Errors, func(e dem.Error) bool {
		return m.Coordinates[e.Detectors[0]][2] != m.Coordinates[e.Detectors[len(e.Detectors)-1]][2]
	})
	e := read(t, m.shuffled(4).String())
	assert.Equal(t, []int{5}, e.Graph().Cuts)
	requireCutsHold(t, e, 30)
}

func TestNoErrorsAtAll(t *testing.T) {
	m := flat(t, spec{}.Text())
	m.Errors = nil
	for _, text := range []string{m.String(), m.bare().String(), "detector D6\nlogical_observable L0"} {
		e := read(t, text)
		assert.Equal(t, memory.Noiseless, e.Description().Family)
		requireCutsHold(t, e, 1)
		require.NoError(t, e.ToGraph(make(graph.Shot, e.Graph().Detectors()), make([]uint8, e.Detectors())))
	}
}

func TestAFoldedRepeatGivesTheGraphOfAFlatOne(t *testing.T) {
	stimsOwn := strings.Replace(stims(t, "rotated_x_d3_r100000"), "repeat 49998", "repeat 20", 1)
	require.Contains(t, stimsOwn, "repeat 20")
	nest := strings.NewReplacer("repeat 36 {", "repeat 18 {\nrepeat 2 {", "}", "}\n}")
	nested := nest.Replace(spec{Rounds: 40}.Text())
	for i, text := range []string{stimsOwn, nested, spec{Family: memory.Toric, Rounds: 25, Uneven: 1}.Text()} {
		assert.True(t, assert.ObjectsAreEqual(read(t, flat(t, text).String()).Graph(), read(t, text).Graph()), i)
	}
}

// alternating has two long repeat blocks. In the first, two kinds of round take turns.
func alternating(t *testing.T) string {
	blocks := regexp.MustCompile(`(?s)^(.*)repeat \d+ \{\n(.*)\}\n(.*)$`).FindStringSubmatch(spec{Rounds: 9}.Text())
	require.NotNil(t, blocks)
	hotter := "error(0.7) D3\nerror(0.3) D2\n" + blocks[2]
	return fmt.Sprintf("%srepeat 11 {\n%s%s}\nrepeat 15 {\n%s}\n%s", blocks[1], blocks[2], hotter, blocks[2], blocks[3])
}

func TestRoundsThatTakeTurns(t *testing.T) {
	text := alternating(t)
	e := read(t, text)
	assert.True(t, assert.ObjectsAreEqual(read(t, flat(t, text).String()).Graph(), e.Graph()))
	assert.Greater(t, len(e.Graph().Runs), 20)
	requireStatistics(t, e, flat(t, text), 4000)
}

func TestTheKindsOfRoundDoNotDependOnTheirNumber(t *testing.T) {
	want := spec{Uneven: 5, Rounds: 12}.Experiment(t).Graph()
	for _, rounds := range []int{13, 30, 100_000} {
		e := spec{Uneven: 5, Rounds: rounds}.Experiment(t)
		assert.Equal(t, want.Kinds, e.Graph().Kinds)
		assert.Equal(t, want.Neighbours, e.Graph().Neighbours)
		assert.Len(t, e.Graph().Runs, len(want.Runs))
		assert.Equal(t, rounds, e.Description().Rounds)
		assert.Equal(t, 8*rounds, e.Detectors())
		requireCutsHold(t, e, 1)
	}
}

func TestRecalibratingKeepsTheShape(t *testing.T) {
	for _, family := range families {
		want := spec{Family: family, Rounds: 12}.Experiment(t).Graph()
		got := spec{Family: family, Rounds: 12, P: 0.001, Uneven: 7}.Experiment(t).Graph()
		assert.Equal(t, want.Neighbours, got.Neighbours)
		require.Equal(t, want.Runs, got.Runs)
		for i, round := range want.Kinds {
			assert.Equal(t, round.Feeds, got.Kinds[i].Feeds)
			assert.Equal(t, round.Cuts, got.Kinds[i].Cuts)
			assert.NotEqual(t, round.Statics, got.Kinds[i].Statics)
		}
	}
}

func TestTheMeasuresOfNoise(t *testing.T) {
	even := spec{Family: memory.Toric, Rounds: 6}.Experiment(t).Description()
	assert.InDelta(t, 0, even.Unevenness, 1e-6)
	assert.InDelta(t, 1.2, even.Bias, 0.2)
	assert.Greater(t, spec{Family: memory.Toric, Uneven: 1}.Experiment(t).Description().Unevenness, 0.15)

	e := spec{Rounds: 2000}.Experiment(t)
	var example graph.Example
	e.Draw(&example, graph.Key{}, 1)
	fired := strings.Count(string(example.Shot), "\x01")
	assert.InEpsilon(t, float64(fired)/float64(e.Detectors()), e.Description().Firing, 0.15)
}

func TestRefusalsNameTheCause(t *testing.T) {
	own, long := spec{}.Text(), spec{Rounds: 40}.Text()
	type list = []float64
	redrawn := func(style func(x, y, t float64) list) string { return flat(t, own).redrawn(style).String() }
	plain := redrawn(func(x, y, t float64) list { return list{x, y, t} })
	beside := func(gap float64) string {
		other := flat(t, own).redrawn(func(x, y, t float64) list { return list{x + gap, y, t} })
		return plain + "shift_detectors 24\n" + strings.ReplaceAll(other.String(), "L0", "L1")
	}
	const herald = "error(0.01) D24\nerror(0.01) D24 D0 D1\nerror(0.01) D24 D5\nerror(0.01) D24 D0 D1 D5\n"
	halfRead := flat(t, spec{Distance: 5}.Text()).only(func(_, y, t float64) bool { return t < 5 || y != 4 })
	var repetition string
	for i := range 8 {
		repetition += fmt.Sprintf("error(0.1) D%d D%d\ndetector(%[1]d, 0) D%[1]d\n", i, i+1)
	}
	repetition += "error(0.1) D0 L0\nerror(0.1) D8\ndetector(8, 0) D8\n"
	for _, c := range [][2]string{
		{"", "it has no detectors"},
		{"H 0", "line 1: \"H\" is not an instruction"},
		{"detector(1, x) D0", "line 1: the coordinate \"x\" is not a number"},
		{"error(0.1) D0 L64", "the limit is 64 observables"},
		{strings.ReplaceAll(own, " L0", ""), "no observable"},
		{flat(t, own).bare().String(), "its detectors have no coordinates"},
		{plain + "error(0.1) D24", "D24 has no coordinates"},
		{long + "error(0.1) D0", "D320 has no coordinates"},
		{repetition, "only 2 of 3 coordinates, as in a repetition code"},
		{strings.ReplaceAll(repetition, ", 0)", ", 0, 0)"), "on one line"},
		{redrawn(func(x, y, t float64) list { return list{math.Sqrt(x), y, t} }), "one square grid"},
		{redrawn(func(x, y, _ float64) list { return list{x, y, 0} }), "SHIFT_COORDS"},
		{redrawn(func(x, y, t float64) list { return list{x, y, t + float64(int(x+y)%4)/4} }), "the same time"},
		{plain + "error(0.1) L0", "flips an observable and no detector"},
		{plain + "error(0.1) D0 D1 D2", "more than two of them on checks of one kind"},
		{plain + "error(0.1) D0 D1 D2 D3 D4 D5", "flips 6 detectors, and a surface code's flips at most 4"},
		{plain + "error(0.1) D0 D20", "D0 and D20, which are 3 rounds apart"},
		{plain + "error(0.1) D1 D2 L0\nerror(0.1) D1 D2", "no logical operator"},
		{plain + herald + "detector(3, 3, 0) D24", "D24 is a herald"},
		{plain + "error(0.02) D24\nerror(0.02) D24 D0 D1", "D24 is a herald"},
		{plain + "detector(8, 4, 1) D24", "lattice surgery"},
		{beside(8), "several patches"},
		{beside(20), "several patches"},
		{halfRead.String(), "unseen"},
		{spec{Distance: 14, Width: 3, Rounds: 1}.Text(), "its distance is 14, and the limit is 13"},
		{spec{Rounds: 1_000_001}.Text(), "1000001 rounds, and the limit is 1000000"},
		{strings.ReplaceAll(long, "repeat 36", "repeat 99999999999999"), "and the limit is 1000000"},
		{strings.ReplaceAll(long, "}", "shift_detectors(0, 0, -1) 0\n}"), "both at"},
		{"repeat 99999 {\nrepeat 99999 {\n}\n}", "limit of 10000000 terms"},
		{"detector D500000", "limit of 500000 detectors"},
	} {
		_, err := memory.Read(strings.NewReader(c[0]), "their.dem")
		if assert.ErrorContains(t, err, c[1]) {
			assert.Regexp(t, `^their\.dem[:,] [^\n]*$`, err.Error())
		}
	}
	_, err := memory.Load("missing.dem")
	assert.ErrorIs(t, err, os.ErrNotExist)
}

func TestShotsOfTheWrongLength(t *testing.T) {
	e := spec{}.Experiment(t)
	assert.ErrorContains(t, e.ToGraph(make(graph.Shot, 24), nil), "has 24 detectors")
	assert.PanicsWithError(t, "a shot of experiment.dem has 24 detectors, and its graph's has 24, not 24 and 25",
		func() { e.ToFile(make([]uint8, 24), make(graph.Shot, 25)) })
}

func FuzzRead(f *testing.F) {
	short := func(text string) string {
		return regexp.MustCompile(`(0\.0*\d)\d+`).ReplaceAllString(text, "$1")
	}
	f.Add(short(spec{Rounds: 1}.Text()))
	f.Add(short(torus{rows: 3, columns: 4, noise: independent}.model().String()))
	f.Add("detector(0,0,0) D0\ndetector(1,1,0) D1\nrepeat 30 {\nerror(0.1) D0 L0\nerror(0.6) D0 D1\nerror(0.1) D1\n" +
		"error(0.1) D0 D2\nshift_detectors(0,0,1) 2\ndetector(0,0,0) D0\ndetector(1,1,0) D1\n}")
	f.Fuzz(func(t *testing.T, text string) {
		e, err := memory.Read(strings.NewReader(text), "fuzz.dem")
		if err != nil {
			require.NotContains(t, err.Error(), "\n")
			return
		}
		require.NoError(t, e.Graph().Validate())
		d := e.Description()
		require.False(t, math.IsNaN(d.Firing+d.Unevenness+d.Bias) || math.IsInf(d.Bias, 0))
		if e.Detectors() < 10_000 {
			requireCutsHold(t, e, 2)
			requireRoundTrip(t, e)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, s := range []spec{{Distance: 5}, {Distance: 11, Rounds: 100_000}} {
		text := s.Text()
		b.Run(fmt.Sprintf("d=%d,rounds=%d", s.Distance, cmp.Or(s.Rounds, s.Distance)), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				read(b, text)
			}
		})
	}
}
