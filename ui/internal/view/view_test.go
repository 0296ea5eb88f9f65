package view

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/cell"
	"trophic/ui/internal/chart"
)

var smallChart = Size{Cols: 50, Rows: 12}

func builtIn(t testing.TB, target string) model.Scenario {
	t.Helper()
	name, preset, _ := strings.Cut(target, "/")
	m, err := presets.Model(name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := m.Scenario(preset)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// ownModel reads a model from its equations and the rest of its file.
func ownModel(t testing.TB, equations, rest string) model.Scenario {
	t.Helper()
	m, err := model.Parse("own.toml", []byte("t_end = 10\nequations = '''\n"+equations+"\n'''\n"+rest))
	if err != nil {
		t.Fatal(err)
	}
	return m.Default()
}

// finished computes a view, and checks that only its last picture claims to be final.
func finished(t testing.TB, kind Kind, s model.Scenario, o Options, size Size) Picture {
	t.Helper()
	var pictures []Picture
	if err := Compute(t.Context(), kind, s, o, size, func(p Picture) { pictures = append(pictures, p) }); err != nil {
		t.Fatal(err)
	}
	if i := slices.IndexFunc(pictures, func(p Picture) bool { return !p.Refining }); i < 0 || i != len(pictures)-1 {
		t.Fatalf("picture %d of %d is final", i+1, len(pictures))
	}
	return pictures[len(pictures)-1]
}

// onScreen is a picture as a terminal without colour shows it.
func onScreen(p Picture, size Size) string {
	g := cell.NewGrid(size.Cols, size.Rows, cell.NewTheme(colorprofile.NoTTY, true, false))
	chart.Draw(g, p.Scene)
	return g.String()
}

func columnOf(t testing.TB, p Picture, name string) Column {
	t.Helper()
	i := slices.IndexFunc(p.Table, func(c Column) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("no column %s", name)
	}
	return p.Table[i]
}

func TestEveryViewDrawsAnyModelOrSaysWhyNot(t *testing.T) {
	const oneState, fewParameters = "needs two states", "two parameters"
	for name, c := range map[string]struct {
		scenario model.Scenario
		// what the screen says in Phase, Ensemble, Density, joint Density, Map and Branches
		want [6]string
	}{
		"one state, no parameters": {
			ownModel(t, "dx = -x dt + 0.5 dW", "initial.x = -2"),
			[6]string{"stable node", "1024 paths", "exact density", oneState, fewParameters, "has none"},
		},
		"no populations, no noise": {
			ownModel(t, "x' = a - y\ny' = b*x", "initial = {x = 1, y = 0}\nparameters = {a = 1, b = 4}"),
			[6]string{"centre", "all paths are the same", "mean", "rare to common", "is a population", "marginal"},
		},
		"seasonal": {
			ownModel(t, "dx = x*(r + sin(t) - x) dt + s*x dW", "initial.x = 1\nparameters = {r = 1, s = 0}"),
			[6]string{"at t = 0", "Raise s", "mean", oneState, "x persists", "range of cycles"},
		},
		"switched": {
			builtIn(t, "refuge"),
			[6]string{"sliding", "Raise σ₁", "comes to rest at 0.5", "comes to rest", "only x", "boundary equilibrium"},
		},
		"five states": {
			ownModel(t, "da = a*(r - a) dt + s*a dW1\ndb = b*(a - b) dt + s*b dW2\nc' = b - c\nd' = c - d\ne' = d - e",
				"initial = {a = 1, b = 1, c = 1, d = 1, e = 1}\nparameters = {r = {value = 1, min = 0.5, max = 2}, s = 0.1}"),
			[6]string{"held at c = 1, d = 1, e = 1", "Not shown: b, c, d, e", "Not shown: d, e", "rare to common", "all persist", "Not shown"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for i, kind := range []Kind{Phase, Ensemble, Density, Density, Plane, Branches} {
				p := finished(t, kind, c.scenario, Options{Joint: i == 3}, smallChart)
				screen := onScreen(p, smallChart)
				if !strings.Contains(strings.Join(strings.Fields(screen), " "), c.want[i]) {
					t.Errorf("%s does not say %q:\n%s", kind, c.want[i], screen)
				}
				for _, column := range p.Table {
					if rows := len(column.Numbers) + len(column.Texts); rows != p.Table.rows() || rows == 0 {
						t.Errorf("%s: column %s has %d of %d rows", kind, column.Name, rows, p.Table.rows())
					}
				}
			}
		})
	}
}

func TestViewsTakeAnySizeAndStopWhenCancelled(t *testing.T) {
	s := builtIn(t, "logistic")
	s.TEnd = 5
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, kind := range []Kind{Phase, Ensemble, Density, Plane, Branches} {
		for _, size := range []Size{{}, {1 << 30, 3}} {
			if p := finished(t, kind, s, Options{Log: true}, size); len(p.Scene.Panels) == 0 {
				t.Errorf("%s at %v: %s", kind, size, p.Scene.Message)
			}
		}
		if err := Compute(cancelled, kind, s, Options{}, smallChart, func(Picture) {}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s after cancelling: %v", kind, err)
		}
	}
}

func TestABlowUpIsReportedNotDrawn(t *testing.T) {
	s := ownModel(t, "dx = x^2 dt + 0.1*x dW\ny' = -y", "initial = {x = 1, y = 1}")
	for _, kind := range []Kind{Ensemble, Density} {
		if _, err := Render(t.Context(), kind, s, Options{}); err == nil || !strings.Contains(err.Error(), "t = ") {
			t.Errorf("%s: %v", kind, err)
		}
	}
	p := finished(t, Phase, s, Options{}, smallChart)
	if !strings.Contains(onScreen(p, smallChart), "A path failed") || p.Window().XMax > 10 {
		t.Errorf("got\n%s", onScreen(p, smallChart))
	}
}

func TestWhichChangesLeaveAPictureValid(t *testing.T) {
	s := builtIn(t, "food-chain")
	with := func(name string, value float64) model.Scenario {
		changed, err := s.With(name, value)
		if err != nil {
			t.Fatal(err)
		}
		return changed
	}
	p := finished(t, Plane, s, Options{}, smallChart)
	for name, c := range map[string]struct {
		s    model.Scenario
		o    Options
		want bool
	}{
		"its own parameter":     {with("sigma2", 1), Options{}, true},
		"another view's option": {s, Options{Log: true, Species: "y"}, true},
		"past its range":        {with("sigma2", 9), Options{}, false},
		"another parameter":     {with("sigma3", 1), Options{}, false},
		"its own option":        {s, Options{Theorems: true}, false},
		"another model":         {builtIn(t, "fear"), Options{}, false},
	} {
		if got := p.Suits(c.s, c.o); got != c.want {
			t.Errorf("%s: Suits is %v", name, got)
		}
	}
	if (Picture{}).Suits(s, Options{}) {
		t.Error("the zero Picture suits a scenario")
	}
}

func BenchmarkCompute(b *testing.B) {
	for _, kind := range []Kind{Phase, Ensemble, Density, Plane, Branches} {
		for _, m := range presets.Papers() {
			b.Run(kind.String()+"/"+m.Name, func(b *testing.B) {
				for b.Loop() {
					finished(b, kind, m.Default(), Options{}, Size{Cols: 84, Rows: 24})
				}
			})
		}
	}
}

// BenchmarkDraw draws and encodes a finished picture that fills a 120×40 screen.
func BenchmarkDraw(b *testing.B) {
	size := Size{Cols: 120, Rows: 40}
	g := cell.NewGrid(size.Cols, size.Rows, cell.NewTheme(colorprofile.TrueColor, true, false))
	for _, kind := range []Kind{Phase, Ensemble, Density, Plane, Branches} {
		p := finished(b, kind, builtIn(b, "fear"), Options{}, size)
		b.Run(kind.String(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				chart.Draw(g, p.Scene)
				_ = g.String()
			}
		})
	}
}
