package xpp

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/ode"
	"trophic/sim/model"
)

// parse reads a file whose lines are separated by " | ".
func parse(text string) (*model.Model, error) {
	return Parse("test.ode", []byte(strings.ReplaceAll(text, " | ", "\n")))
}

func mustParse(t *testing.T, text string) *model.Model {
	t.Helper()
	m, err := parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return m
}

func valuesOf(variables []model.Variable) (values []float64) {
	for _, v := range variables {
		values = append(values, v.Value)
	}
	return values
}

// atStart evaluates formulas of a model at t = 0.
func atStart(m *model.Model, formulas ...expr.Expr) []float64 {
	return expr.Compile(formulas...).Machine(valuesOf(m.Params)).Eval(0, valuesOf(m.States), nil)
}

func warningsOf(m *model.Model) string { return strings.Trim(fmt.Sprint(m.Warnings), "[]") }

func TestReadings(t *testing.T) {
	for _, c := range []struct {
		text    string
		rate    float64 // of the first state, at the start
		warning string
	}{
		{"x'=-2^2", -4, ""},
		{"x'=2**3*2", 16, ""},
		{"x'=2^-1+(1>-1)+2*-3", -4.5, ""},
		{"x'=8/2/2-(1-3)-(-2)^2", 0, ""},
		{"x'=LOG(exp(2))+log10(100)+heav(0)+sign(0)+mod(-1,3)+flr(-1.5)", 5, ""},
		{"x'=(1<2&3<2)+2*(1<2|3<2)+4*not(0)+8*(1==1)+16*(1!=1)", 14, ""},
		{"x'=2*IF(0)THEN(2)ELSE(3)^2", 18, ""},
		{"x'=1.e1+.5E+1-2e-1;", 14.8, ""},
		{"dX/dT = x # comment | INITIAL x=2", 2, ""},
		{"x'=a+b+c+d | params a=1,b = 2; c=3 d", 6, ""},
		{"x'=p+d+dog | p = 2 | d=3 | dog=4", 9, ""},
		{"x'=x | init x=3 | x(0)=2 | i x=5", 5, ""},
		{"x'=x | x(0)=-3[-5, 5]", -3, ""},
		{"% note | \" note | x'=f(2) | f(t)=g(t,1)*x | g(x,y)=x-y | i x=7", 7, ""},
		{"x'=1+\\ | 2 | d | y'=", 3, ""},
		{"x'=a | !a=2*b*c | n b=3 | par\tc=2", 12, ""},
		{"x'=dx+dt | dx=2 | par dt=3 | aux x=dx | aux X=1", 5, ""},
		{"x'=dx(2) | dx(t)=t", 2, ""},
		{"x'=flr(floor)+and+a.b | floor=1.5 | and=2 | a.b=4", 7, ""},
		{"x'=σ×2−sigma | σ=3 | sigma=1", 5, ""},
		{"x'=a+b | par a=1 # \\alpha | # \x95\\ | par b=2 % note", 3, ""},
		{"x'=a | # \x89\xca\x95\\ | par a=2", 2, ""},
		{"x'=1 | only x | @ bound=5, xp=t", 1, ""},
		{"%[1..2 | x'=1", 1, ""},

		{"x'=2^3^2", 64, "1:7: powers group from the left, as in XPPAUT: this is read as (2^3)^2"},
		{"x'=2*3>4", 0, "read as 2*(3 > 4)"},
		{"x'=-1<0", 0, "read as -(1 < 0)"},
		{"x'=1&2*3", 3, "& binds like *"},
		{"x'=a | par a=1/2", 1, "2:5: a=1/2 is read as a=1"},
		{"x'=a | par a= 2", 2, "as a=0; here it is 2"},
		{"x'=x | x(0)=2*pi", 2, "read as x=2"},
		{"x'=1 | @total=1", 1, "2:1: XPPAUT loses an option"},
		{"x'=1+f(x) | f(u)=u/(u+a) | par a", 1, "2:7: this division is 0/0"},
		{"x'=a | a=f(1) | f(u)=u*b | b=x+1", 1, "2:1: a uses b, which line 4 defines later"},
		{"x'=t | @ t0=5", 5, "t + 5"},
		{"x'=1 | bdry x-1", 1, "2:1: boundary conditions"},
		{"x'=1 | Cheers, all", 1, "2:1: this line is no statement"},
		{"x'=1 | default values | y'=", 1, "ends the file"},
		{"x'=1 | # \\alpha | y'=", 1, "3:1: the comment above"},
		{"x'=a.b | par a.b=2", 2, "a.b is called a_b"},
		{"x'=1 | set s {y=1, meth=gear}", 1, "leaves out y, meth"},
	} {
		m := mustParse(t, c.text)
		if got := atStart(m, m.System().Skeleton[0])[0]; !(math.Abs(got-c.rate) < 1e-14) {
			t.Errorf("%s: rate %v, want %v", c.text, got, c.rate)
		}
		if got := warningsOf(m); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: warnings %q, want %q", c.text, got, c.warning)
		}
	}
}

func TestErrors(t *testing.T) {
	doubling := "x'=f40(w) | wiener w | f0(u)=u"
	for i := range 40 {
		doubling += fmt.Sprintf(" | f%d(u)=f%d(u)+f%[2]d(2*u)", i+1, i)
	}
	for _, c := range []struct{ text, place, words string }{
		{"x'=1 | global 2 x-1 {x=0}", "2:1", "sign of 1, -1 or 0"},
		{"x'=1 | global 1 x-1 {xx=0}", "2:15", "did you mean x?"},
		{"x'=1 | w w | global 1 x-1 {x=w}", "3:1", "wiener noise in a global"},
		{"x'=1 | global 1 delay(x,1) {x=0}", "2:1", "delay in a global"},
		{"x[1..3]'=x[2*j]", "1:11", "cannot read [2*j]"},
		{"x[1..3]'=x[j+1]", "1:10", `unknown name "x4"`},
		{"x[3..1]'=1", "1:1", "must rise"},
		{"x[1..1001]'=1", "1:1", "1000 states"},
		{"x'=1 | %[1..3] | y[j]'=1", "2:1", "to end it"},
		{"x'=shift(x,1)", "1:4", "passes the end"},
		{"x'=sum(0,x)of(i')", "1:4", "limits are not constant"},
		{"x'=sum(0,999)of(sum(0,999)of(x))", "1:", "expand"},
		{"x'=i'", "1:4", "only within sum"},
		{"x'=1 | table f f.tab", "2:1", "no other file can be read"},
		{"x'=1 | table f % 3 0 1 x", "2:1", "reads variables"},
		{"x'=1 | table f % 3 0 1 1/t", "2:1", "not finite"},
		{"x'=z | markov z 2 | {0} {1} | {1}", "2:1", "2 rows of 2 rates"},
		{"x(t+1)=z | markov z 2 | {0} {1} | {1} {0}", "2:8", "markov in a map"},
		{"x'=-delay(2*x,1)", "1:5", "delay of anything but a variable"},
		{"x(t + 1)=delay(x,1)", "1:10", "delay in a map"},
		{"x(t)=1+int{exp(-t)#x}", "1:8", "Volterra"},
		{"volt x=1", "1:1", "Volterra"},
		{"x'=y | 0= x+y | solv y=1", "2:1", "algebraic"},
		{"x'=1 | special k=conv(even,3,1,w,x)", "2:1", "special"},
		{"x'=1 | #include more.inc", "2:1", "#include"},
		{"2 | variables x=1", "1:1", "old format"},
		{"x'=tanh(x+w) | w w", "1:4", "wiener noise inside tanh"},
		{"x'=w*w | w w", "1:5", "wiener noise inside *"},

		{"", "1:1", "no differential equation"},
		{"par gamma=1 | x'=1+\\ |   gama*x", "3:3", "did you mean gamma?"},
		{"x'=a | # \\alpha | par a=1", "1:4", "line 3 is part of the comment"},
		{"x'=sqr(x)", "1:4", "did you mean sqrt?"},
		{"x'=y | aux y=1", "1:4", "aux quantity"},
		{"prey'=1 | init pray=1", "2:6", "did you mean prey?"},
		{"x'=1 | par a=1 | par A=2", "3:5", "line 2"},
		{"x'=1 | par T=2", "2:5", "built in"},
		{"x'=a | a=b | b=a", "2:1", "itself"},
		{"x'=a(x) | par a", "1:4", "not a function"},
		{"x'=max(1,2,3)", "1:4", "2 arguments"},
		{"x'=2 x", "1:6", "expected an operator"},
		{"x'=(1+x", "1:8", `expected ")"`},
		{"x'=", "1:4", "end of the line"},
		{"x'=if(x>1)then(2)", "1:18", `"else"`},
		{"x'=1 | par a=1e999", "2:7", "too large"},
		{"x''=-x", "1:1", "cannot read"},

		{"x'=" + strings.Repeat("(", 1e5), "1:104", "nested"},
		{"x'=1" + strings.Repeat("+x", 1e5), "1:4005", "operations"},
		{doubling, "", "expand"},
		{strings.Replace(doubling, "(w)", "(x)", 1), "", "limit"},
		{strings.Repeat("#", 2<<20), "1:1", "too large"},
	} {
		_, err := parse(c.text)
		if _, ok := errors.AsType[*model.Error](err); !ok || !strings.HasPrefix(err.Error(), "test.ode:"+c.place) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%.60s: error %v, want %q at %s", c.text, err, c.words, c.place)
		}
	}
}

func TestNoise(t *testing.T) {
	for _, c := range []struct {
		text     string
		drift    float64 // as written
		noise    []float64
		calculus model.Calculus
	}{
		{"x'=1+2*w | wiener w | @ meth=euler", 1, []float64{2}, model.Ito},
		{"x'=x*(3-w/4) | w w | i x=2", 6, []float64{-0.5}, model.Stratonovich},
		{"x'=-total/2 | w u,v | shake=3*u | total=4+shake-v | aux total=total", -2, []float64{-1.5, 0.5}, model.Stratonovich},
		{"x'=f(5+w,2)+g(3) | f(a,b)=a*b | g(a)=a*w | w w | @ meth=e", 10, []float64{5}, model.Ito},
		{"x'=if(t<1)then(dt*w)else(1) | w w | par dt=7, dW1=2", 0, []float64{7}, model.Stratonovich},
	} {
		m := mustParse(t, c.text)
		drift, noise := atStart(m, m.System().Skeleton[0])[0], atStart(m, m.System().Noise[0]...)
		if drift != c.drift || !slices.Equal(noise, c.noise) || m.Calculus != c.calculus {
			t.Errorf("%s: %v dt + %v dW (%s), want %v, %v (%s)", c.text, drift, noise, m.Calculus, c.drift, c.noise, c.calculus)
		}
	}
}

func fixture(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/grazing.ode")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestWholeFile(t *testing.T) {
	m, err := Parse("grazing.ode", fixture(t))
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(m.Name, model.Names(m.States), model.Names(m.Params), m.Params[0].Max, m.Outputs[0].Name,
		m.TEnd, m.Dt, m.Plot, m.Window, m.StateIndex("ALGAE"), m.Presets[0].Set, m.Presets[1].Name, m.Presets[1].Set, m.Presets[1].TEnd, m.Warnings)
	want := "grazing [Algae Grazers] [r K attack handling yield death season sigma] 3 eaten " +
		"60 0.01 [Algae Grazers] [0 10 0 5] 0 [] bloom [{K 20} {Algae 10}] 200 []\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
	saved, err := model.Parse("saved.toml", []byte(m.Source))
	if err != nil || !slices.Equal(saved.System().Drift, m.System().Drift) {
		t.Errorf("the saved translation differs (error %v):\n%s", err, m.Source)
	}
	// XPPAUT's values, by RK4 with dt = 0.0001.
	s := ode.New(m.System(), valuesOf(m.Params), 0, valuesOf(m.States))
	if err := s.Advance(t.Context(), 4); err != nil || math.Hypot(s.State()[0]-3.4137254, s.State()[1]-2.8903713) > 1e-6 {
		t.Errorf("at t = 4: %v, error %v", s.State(), err)
	}
}

func TestFileAsPeopleSaveIt(t *testing.T) {
	text := string(fixture(t))
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	clean := mustParse(t, text)
	for name, variant := range map[string]string{
		"BOM and CRLF":     "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":           string(wide),
		"Latin-1 comment":  text[:2] + "\xe9\x1b[2J" + text[2:],
		"indented":         strings.ReplaceAll(text, "\n", " \n\t"),
		"pasted":           strings.NewReplacer("-", "−", "'", "’", " ", "\u00a0", "(", "（", ")", "）").Replace(text),
		"no done, no end":  strings.TrimSuffix(text, "\ndone\n"),
		"notes after done": text + "global warming\n",
	} {
		m := mustParse(t, variant)
		if !slices.Equal(m.System().Drift, clean.System().Drift) || len(m.Warnings) > 0 || strings.Contains(m.Source, "\x1b") {
			t.Errorf("%s: warnings %v, translation\n%s", name, m.Warnings, m.Source)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(fixture(f))
	f.Add([]byte("w a,b\nq=a*x+f(b,0/0)\nf(t,dt)=t/dt\nx'=q^1<2&not(3)\nset a/b {x=1}\naux t=1\n@t0=1,dt=-1"))
	f.Add([]byte("%[1..2]\nx[j]'=sum(0,n)of(shift(x1,i'))+f(normal(0,1))\n%\npar n=1,a\ntable f % 3 0 1 a*t\nx[1..2](0)=ran(1)"))
	f.Add([]byte("x'=delay(x,1)*z+g(x)\nx(0)=t\nmarkov z 2\n{0} {x}\n{1} {0}\nglobal 1 x {a=x;x=g(a);z=x}\nglobal 0 {x-1} {x=0}\np a\ntab g % 2 0 1 ran(t)"))
	f.Add([]byte("x(t+1)=shift(q0,x)+w+poisson(b)\nq[0..2]=[j]*x\nw w\n!b=ran(1)\nglobal 0 mod(t,2) {x=1}\naux r=w"))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse("fuzz.ode", data)
		if err == nil {
			if _, err := model.Parse("saved.toml", []byte(m.Source)); err != nil {
				t.Fatalf("the translation does not load: %v", err)
			}
			return
		}
		fault, ok := errors.AsType[*model.Error](err)
		if !ok || fault.Line < 1 || fault.Line > len(data)+1 || fault.Column < 1 || fault.Message != model.Printable(fault.Message) {
			t.Fatalf("error %#v", err)
		}
	})
}
