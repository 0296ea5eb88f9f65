package view

import (
	"slices"
	"strings"
	"testing"

	"trophic/sim/analyze"
	"trophic/ui/internal/scene"
)

// These tests are of what a reader would conclude from a picture.

func TestDensityDoesNotPassOffATransientAsTheLongRun(t *testing.T) {
	for damping, want := range map[string]string{"0": "", "0.1": "still settling", "1": "comes to rest at 1."} {
		s := ownModel(t, "x' = 4*y - "+damping+"*(x - 1)\ny' = 4*(1 - x) - "+damping+"*y", "initial = {x = 9, y = 1}")
		p := finished(t, Density, s, Options{Species: "x"}, smallChart)
		if said := p.Scene.Message + strings.Join(p.Warnings, ""); !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("damping %s: it says %q, want %q", damping, said, want)
		}
	}
}

func TestOneSpikeDoesNotDarkenAJointDensity(t *testing.T) {
	densities := slices.Concat(make([]float64, 1000), slices.Repeat([]float64{1, 2}, 50))
	for last, want := range map[float64]float64{3: 3, 5000: 2} {
		if got := brightest(append(densities, last)); got != want {
			t.Errorf("with a peak of %g the last shade is at %g", last, got)
		}
	}
}

func TestASmallEnsembleShowsTheSpeciesThatDies(t *testing.T) {
	p := finished(t, Ensemble, builtIn(t, "food-chain/example-3"), Options{Paths: draftPaths}, smallChart)
	panels := p.Scene.Panels
	if len(panels) != 2 || panels[0].Y.Label != "z" || len(panels[1].Layers) != 1 || p.Scene.Notes[0] != "Not shown: x, y." {
		t.Errorf("got\n%s", onScreen(p, smallChart))
	}
}

func TestPhasePromisesEquilibriaAtCrossingsOnlyWhereTheyAre(t *testing.T) {
	for name, want := range map[string]bool{"competition": true, "crowley-martin": false, "food-chain": false} {
		notes := finished(t, Phase, builtIn(t, name), Options{}, smallChart).Scene.Notes
		if strings.Contains(strings.Join(notes, " "), "curves cross") != want {
			t.Errorf("%s: %q", name, notes)
		}
	}
}

func TestAMapTellsWrongTheoremsApartAndNamesThemClearOfTheCrosshair(t *testing.T) {
	s := builtIn(t, "food-chain/example-3")
	p := finished(t, Plane, s, Options{Theorems: true}, smallChart)
	regions, classes := layersOf[scene.Regions](p)[0], map[string]scene.Class{}
	for i, heart := range regions.Hearts() {
		classes[regions.Classes[i].Tag] = regions.Classes[i]
		if slices.Contains(regions.Marked, heart) {
			t.Errorf("%s is named under the crosshair", regions.Classes[i].Label)
		}
	}
	second, third := classes["2.2(2) wrong"], classes["2.2(3) wrong"]
	if !second.Hatched || !third.Hatched || second.Color == third.Color || third.Color != classes["2.2(3)"].Color || !strings.Contains(onScreen(p, smallChart), "Hatched:") {
		t.Errorf("%v in\n%s", classes, onScreen(p, smallChart))
	}
}

func TestASteepBranchDoesNotSquashTheRest(t *testing.T) {
	s := ownModel(t, "x' = x*(1 - a*x)", "initial.x = 1\nparameters.a = {value = 0.5, min = 0.001, max = 1}")
	if top := finished(t, Branches, s, Options{}, smallChart).Window().YMax; top < 2 || top > 10 {
		t.Errorf("1/a is shown up to %g", top)
	}
	if top := finished(t, Branches, builtIn(t, "amensalism"), Options{}, smallChart).Window().YMax; top < 3 {
		t.Errorf("a branch that falls to 0 is taken for a squashed one: the axis ends at %g", top)
	}
}

func TestAMapsDataCallsAnOpenTheoremUndecided(t *testing.T) {
	o := analyze.Outcome{Holds: []analyze.Truth{analyze.Unknown}, Contradicted: []bool{false}}
	if got := outcomeTexts(&o, nil); !slices.Equal(got, []string{"undecided", "false"}) {
		t.Errorf("got %q", got)
	}
}
