package solve

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"trophic/sim/model"
	"trophic/sim/work"
)

// sift passes values through a sieve in batches.
func sift(values []float64, rank int, margin float64) (value float64, found bool, space int) {
	s := newSieve(rank, len(values), margin)
	s.kept = make([]float64, 0, s.capacity())
	seen := 0
	for batch := range slices.Chunk(values, 128) {
		seen += len(batch)
		s.add(batch, seen, nil)
	}
	value, found = s.value()
	return value, found, cap(s.kept)
}

func TestASieveIsExactAndSmall(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		values, distinct := make([]float64, 1+rng.IntN(5000)), 1+rng.IntN(1<<rng.IntN(16))
		for i := range values {
			values[i] = math.Log(float64(rng.IntN(distinct)))
		}
		rank, sorted := rng.IntN(len(values)), slices.Sorted(slices.Values(values))
		got, found, space := sift(values, rank, sieveMargin)
		if !found || got != sorted[rank] || float64(space) > 4*math.Sqrt(float64(len(values)))+15 {
			t.Fatalf("rank %d of %d: %v (%v) in a space of %d, want %v", rank, len(values), got, found, space, sorted[rank])
		}
		// In any other order it may miss, but never errs.
		for _, order := range [][]float64{sorted, slices.Concat(sorted[rank:], sorted[:rank]), values} {
			if got, found, _ := sift(order, rank, 0.1); found && got != sorted[rank] {
				t.Fatalf("rank %d of %d: %v, want %v", rank, len(values), got, sorted[rank])
			}
		}
	}
}

// In sinking, x falls below the smallest float at a random time.
func sinking(t *testing.T) model.Scenario {
	m, err := model.Parse("test.toml", []byte("t_end = 2\ndt = 0.01\nequations = \"dx = -400*x dt + 20*x dW\"\n[initial]\nx = 1\n"))
	if err != nil {
		t.Fatal(err)
	}
	s := m.Default()
	s.Method = model.LogEuler
	return s
}

func TestBandsAreTheOrderStatisticsEvenAfterAMiss(t *testing.T) {
	const paths = 1000
	s := sinking(t)
	fan, err := Bands(t.Context(), s, BandOptions{Paths: paths})
	again, againErr := bands(t.Context(), s, BandOptions{Paths: paths}, 0.5)
	r := request{scenario: s, paths: paths, times: fan.Times, gap: fan.Times[1], lostBelow: DefaultLostBelow}
	all, allErr := r.table(t.Context())
	_, found, _ := r.fan(t.Context(), 0.5)
	if err := errors.Join(err, againErr, allErr); err != nil || found || !reflect.DeepEqual(fan, again) {
		t.Fatalf("the narrow sieves found all: %v; they agree: %v; %v", found, reflect.DeepEqual(fan, again), err)
	}
	for k := range fan.Times {
		values, logs := all.values[0][k*paths:][:paths], all.logs[0][k*paths:][:paths]
		slices.Sort(values)
		slices.Sort(logs)
		for j, rank := range []int{50, 250, 500, 749, 949} {
			if band := fan.States[0]; band.Values[k][j] != values[rank] || !(math.Abs(band.Logs[k][j]-logs[rank]) < 1e-10) {
				t.Fatalf("at t = %v rank %d is %v = e^%v, want %v = e^%v", fan.Times[k], rank, band.Values[k][j], band.Logs[k][j], values[rank], logs[rank])
			}
		}
	}
}

func TestARequestTooLargeForItsPoolSaysWhatFits(t *testing.T) {
	s := sinking(t)
	err := work.NewLimitedPool(work.Limits{Heap: 16 << 20}).Run(t.Context(), func(ctx context.Context) error {
		_, err := Bands(ctx, s, BandOptions{Paths: 10_000})
		size, ok := errors.AsType[*SizeError](err)
		if !ok || size.Limit < 100 || size.Limit > 1000 {
			t.Fatalf("got %v", err)
		}
		_, err = Bands(ctx, s, BandOptions{Paths: size.Limit})
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
