package xpp

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"trophic/sim/model"
	"trophic/sim/solve"
)

// endOf returns the states at a time.
func endOf(t *testing.T, s model.Scenario, until float64) []float64 {
	t.Helper()
	path := solve.NewPath(s)
	if err := path.Advance(t.Context(), until); err != nil {
		t.Fatalf("%v, in\n%s", err, s.Model.Source)
	}
	return path.State()
}

func TestPaths(t *testing.T) {
	for _, c := range []struct {
		text    string
		at2     []float64 // the first states, at t = 2
		warning string
	}{
		{"x[1..3]'=[j]*[j-1]+[j*2]", []float64{4, 12, 24}, ""},
		{"x0'=1 | x[1...2]'=x[j-1]*a[j] | par a[1]=2[0,5], a[2]=3", []float64{2, 4, 8}, ""},
		{"%[1..2] | x[j]'=[j] | # note | y[j]'=x[j] | % | init x[1..2]=1,y[j]=[j]", []float64{3, 5, 5, 8}, ""},
		{"x[1..2]'=0 | x[1..2](0)=2*[j]+cos(t) | init x2=7", []float64{3, 5}, ""},
		{"x'=sum(1,2.7)of(i'*sum(0,i')of(i'))+sum(3,1)of(1)", []float64{14}, ""},
		{"x[0..2]'=sum(-1,1)of(if((i'+[j])>=0)then(shift(a,i'+[j]))else(0)) | par a=1 | n b=2,c=4,d=8", []float64{6, 14, 28}, ""},
		{"x'=sum(1,k)of(i') | !k=n+1 | par n=2", []float64{12}, "n has no slider"},
		{"x'=shift(q1,2*t-1) | q[0..3]=[j]", []float64{3.5}, "keeps within q0 to q3"},
		{"x'=f(1) | f(a2)=shift(a1,1) | par a1=3,a2=4", []float64{8}, ""},
		{"x[1..200]'=-x[j]/[j] | init x[1..200]=1", []float64{math.Exp(-2), math.Exp(-1)}, ""},
		{"v'=1 | par v(0)=-70", []float64{2}, "does not set the start of v"},

		{"x'=1 | global 1 x-1.5 {x=-1}", []float64{-0.5}, ""},
		{"x'=-x | init x=1 | global -1 {x-.25} {x=x-1.25;}", []float64{-4 * math.Exp(-2)}, ""},
		{"par a=1 | x'=a | global 1 t-1 {a=3;out_put=1}", []float64{4, 3}, ""},
		{"x'=0 | y'=0 | z'=0 | u'=0 | q=x | f(k)=x*k | par a | global 1 t-1 {a=1;x=a+2;y=x+1;z=q;u=f(2);x=x*y}",
			[]float64{6, 3, 0, 4, 1}, "value from before"},
		{"x'=0 | y'=0 | global 1 t-1 {y=ran(1);x=y;x=x-y+5}", []float64{5}, ""},
		{"x'=0 | global 0 t {x=x+a} | par a=2", []float64{2}, ""},
		{"x'=0 | global 1 t {x=1}", []float64{0}, "does not act at the start"},
		{"x'=0 | global 0 mod(t,.8) {x=x+1}", []float64{3}, "acts at each"},
		{"x'=0 | global 0 t-1 {x=x+1}", []float64{1}, "whenever it passes 0"},
		{"x'=0 | k'=0 | global 1 sin(9*t)-.5 {k=k+1} | global 0 k-2 {x=x+1}", []float64{1, 3}, "exactly 0"},
		{"x'=0 | y'=0 | global 0 y-1 {x=x+1} | global 1 t-1 {y=3}", []float64{1, 3}, "exactly 0"},
		{"x[1..70]'=1 | global 1 x[1..70]-1.5 {x[j]=[j]+2}", []float64{3.5, 4.5}, ""},
		{"x'=1 | global 1 x-1 {arret=1}", []float64{2}, "goes on"},

		{"x'=0 | y'=delay(x,1+1) | x(0)=3+t | @ delay=2", []float64{3, 4}, "leading number"},
		{"x'=0 | y'=f(1.5) | f(t)=delay(x,t) | init x=1 | @ delay=2", []float64{1, 0.5}, "0 before the start"},
		{"x[0..1]'=0 | y'=del_shft(x0,1,1) | x1(0)=2 | aux z=delay(y,1) | @ delay=2", []float64{0, 2, 4}, "aux z is left out"},

		{"x(t+1)=2*x+t+1", []float64{4}, ""},
		{"x'=y | y'=x+y+0*w | w w | init y=1 | @ meth=discrete, dt=.1", []float64{1, 2}, ""},
		{"x'=z | markov z 3 | {} {0} {0} | {0} {9} {0} # stays | {1} {0} {0} | y'=1 | init z=1", []float64{2, 2, 1}, ""},

		{"x'=f(t) | table f % 3 0 1 t^2", []float64{0.375 + 1.75}, ""},
		{"x'=f(t) | table f % 3 0 1 a*t^2 | par a=2", []float64{0.75 + 3.5}, ""},
		{"x'=shift(a,f(1)) | table f % 2 0 1 sum(0,t)of(i') | par a=1,b=2", []float64{4}, ""},
	} {
		m := mustParse(t, c.text)
		got := endOf(t, m.Default(), 2)[:len(c.at2)]
		if !slices.EqualFunc(got, c.at2, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("%s: %v, want %v", c.text, got, c.at2)
		}
		if got := warningsOf(m); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: warnings %q, want %q", c.text, got, c.warning)
		}
	}
}

func TestChance(t *testing.T) {
	const paths = 400
	on := 0.25 * (1 - math.Exp(-8))
	for _, c := range []struct {
		text           string
		mean, variance float64 // of the first state, at t = 2
	}{
		{"x(t+1)=x+normal(1,2)+w | wiener w", 2, 10},
		{"x(t+1)=f(3)-f(3) | f(u)=ran(u)", 0, 1.5},
		{"markov z 2 | {0} {1} | {3} {0}", on, on * (1 - on)},
		{"x[1..1]'=0 | x[1..1](0)=ran(6)", 3, 3},
		{"x'=a | !a=ran(3)", 3, 3},
		{"x'=f(1)-f(0) | f(m)=normal(m,1) | @ meth=euler, dt=.25", 2, 1},
		{"x'=normal(0,3) | @ dt=.36", 0, 1.8},
	} {
		s, sum, squares := mustParse(t, c.text).Default(), 0.0, 0.0
		for seed := range uint64(paths) {
			s.Seed = seed
			x := endOf(t, s, 2)[0] - c.mean
			sum, squares = sum+x, squares+x*x
		}
		if math.Abs(sum/paths) > 4*math.Sqrt(c.variance/paths) || math.Abs(squares/paths/c.variance-1) > 0.25 {
			t.Errorf("%s: mean %v and variance %v, want %v and %v", c.text, c.mean+sum/paths, squares/paths, c.mean, c.variance)
		}
	}
}

func TestTableInAFile(t *testing.T) {
	const source = "x'=f(t)\ntable f f.tab"
	read := func(table string) (*model.Model, error) {
		return ParseWithTables("test.ode", []byte(source), func(name string) ([]byte, error) {
			if name != "f.tab" || table == "" {
				return nil, errors.New("no such file")
			}
			return []byte(table), nil
		})
	}
	for table, want := range map[string]float64{"3\r\n0\r\n1\r\n0\r\n1\r\n4\r\n": 8.5, "i3\n0\n2\n1\n2\n4": 3} {
		m, err := read(table)
		if err == nil { // as saved settings do, without the table's file
			m, err = model.Parse("saved.toml", []byte(m.Source))
		}
		if err != nil {
			t.Fatal(err)
		}
		if got := endOf(t, m.Default(), 2)[0]; math.Abs(got-want) > 1e-6 {
			t.Errorf("%q: %v, want %v", table, got, want)
		}
	}
	for table, want := range map[string]string{
		"": "no such file", "3\n0\n1\n5": "announces 3", "2\n0\n1\n5\nnan": "value 2", "s2\n0\n1\n5\n6": "cubic", "2\n1\n0\n5\n6": "higher",
	} {
		if _, err := read(table); err == nil || !strings.Contains(err.Error(), "test.ode:2:1") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", table, err, want)
		}
	}
}
