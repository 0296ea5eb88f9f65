// Package verdicts tests the analysis on models generated from building blocks, against
// an oracle that shares no code with it. For a longer run:
//
//	go test ./sim/analyze/verdicts -run Verdicts -v -timeout 0 -models 2000
package verdicts

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"trophic/sim/analyze"
	"trophic/sim/model"
)

var (
	models   = flag.Int("models", 24, "how many models to generate")
	first    = flag.Int("first", 0, "the number of the first model")
	dynamics = flag.Bool("dynamics", false, "take only the models with events, jumps, regimes, delays or whole steps")
	seed     = flag.Uint64("seed", 1, "the seed of the models")
)

// trial is one model, analysed and judged.
type trial struct {
	number  int
	grade   grade
	proved  bool // every fate is
	took    time.Duration
	account string
}

// inParallel calls f for each model that the flags ask for.
func inParallel[T any](f func(number int) T) []T {
	results, jobs := make([]T, *models), make(chan int)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for n := range jobs {
				number := *first + n
				if *dynamics {
					number = 3*number + 2 // see hasDynamics
				}
				results[n] = f(number)
			}
		})
	}
	for n := range results {
		jobs <- n
	}
	close(jobs)
	workers.Wait()
	return results
}

func TestVerdicts(t *testing.T) {
	trials := inParallel(func(number int) trial {
		r := try(t.Context(), number)
		if *dynamics {
			t.Logf("model %d is %s", number, r.grade)
		}
		switch {
		case r.grade == wrong:
			t.Error(r.account)
		case r.grade == undecided, *models == 1:
			t.Log(r.account)
		}
		return r
	})
	var numbers [wrong + 1][]int
	var proved [wrong + 1]int
	for _, r := range trials {
		numbers[r.grade] = append(numbers[r.grade], r.number)
		if r.proved {
			proved[r.grade]++
		}
	}
	t.Logf("%d right (%d proved)", len(numbers[right]), proved[right])
	for g := unconfirmed; g <= wrong; g++ {
		t.Logf("%d %s (%d proved): %v", len(numbers[g]), g, proved[g], numbers[g])
	}
	slices.SortFunc(trials, func(a, b trial) int { return int(b.took - a.took) })
	for _, r := range trials[:min(5, len(trials))] {
		t.Logf("the verdicts took %v on model %d", r.took.Round(time.Millisecond), r.number)
	}
}

func TestHardModels(t *testing.T) {
	for number, difficulty := range map[int]string{
		101:  "pulses bias a control variate",
		739:  "the troughs of a noisy cycle look like a loss",
		989:  "a threshold gives the residents two attractors",
		1565: "an Allee species lasts only if all others start rare",
	} {
		t.Run(difficulty, func(t *testing.T) {
			t.Parallel()
			if r := try(t.Context(), number); r.grade == wrong {
				t.Error(r.account)
			}
		})
	}
}

func try(ctx context.Context, number int) trial {
	s := generate(*seed, number)
	began := time.Now()
	report, err := check(ctx, s.file())
	r := trial{number: number, took: time.Since(began), grade: wrong, proved: len(report.Species) == len(s.names)}
	runs := survey(s)
	reasons := []string{fmt.Sprint(err)}
	if err == nil {
		r.grade, reasons = judge(s, report, runs)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "model %d is %s\n%s", number, r.grade, s.file())
	for i, name := range s.names {
		sp, ok := report.Of(i)
		if !ok {
			sp.Fate = "no fate"
		}
		r.proved = r.proved && sp.Proved
		fmt.Fprintf(&b, "# %s: %s (proved %t); oracle: %s (%d kept and %d lost of %d). %s\n", name, sp.Fate,
			sp.Proved, overall(runs, i), count(runs, i, kept), count(runs, i, lost), len(runs), sp.Why)
	}
	for _, reason := range reasons {
		fmt.Fprintf(&b, "# WRONG %s\n", reason)
	}
	r.account = b.String()
	return r
}

// check turns a panic or a hang into an error, so that the model behind it is shown.
func check(ctx context.Context, file string) (report analyze.Report, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			stack := make([]byte, 4096)
			err = fmt.Errorf("panic: %v\n%s", cause, stack[:runtime.Stack(stack, false)])
		}
	}()
	m, err := model.Parse("generated.toml", []byte(file))
	if err != nil {
		return report, err
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()
	return analyze.Verdicts(ctx, m.Default(), analyze.Full)
}

// TestMix keeps the models from being all of one kind, or beyond the oracle.
func TestMix(t *testing.T) {
	mix := map[finding]int{}
	for _, findings := range inParallel(func(number int) (findings []finding) {
		s := generate(*seed, number)
		if _, err := model.Parse("generated.toml", []byte(s.file())); err != nil {
			t.Errorf("model %d: %v\n%s", number, err, s.file())
		}
		runs := survey(s)
		for i := range s.names {
			findings = append(findings, overall(runs, i))
		}
		return findings
	}) {
		for _, f := range []finding{unclear, both, lost, kept} {
			if slices.Contains(findings, f) {
				mix[f]++
				break
			}
		}
	}
	t.Logf("%d models keep all, %d lose some, %d depend on the start, %d are unclear", mix[kept], mix[lost], mix[both], mix[unclear])
	if n := *models; n >= 40 && (mix[kept] < n/8 || mix[lost] < n/8 || mix[both] < n/20 || mix[unclear] > n/8) {
		t.Error("the mix is too narrow or too unclear")
	}
}
