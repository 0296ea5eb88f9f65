package view

import (
	"slices"
	"testing"

	"trophic/sim/model"
)

func TestEveryViewHasAWholeEntry(t *testing.T) {
	var names []string
	for _, kind := range Kinds() {
		names = append(names, kind.String())
		spec := kind.Spec()
		pictured, movable := spec.Space != Text, spec.Space != Fixed && spec.Space != TimeSpan
		for rule, kept := range map[string]bool{
			"a picture needs compute":                   pictured == (spec.compute != nil),
			"a picture needs reads":                     pictured == (spec.reads != nil),
			"a space of parameters needs swept":         (spec.Space == ParamSpace) == (spec.swept != nil),
			"axes that are written must be read again":  (spec.axes != nil || spec.swept != nil) == (spec.setAxes != nil),
			"a view with a cursor needs Tab":            movable == (spec.Tab != ""),
			"a view with a cursor needs Hints":          movable == (spec.Hints != nil),
			"there is nothing to zoom in a fixed space": spec.Space != Fixed || !slices.Contains(spec.Keys, Zoom),
		} {
			if !kept {
				t.Errorf("%s: %s", kind, rule)
			}
		}
	}
	if !slices.Equal(names, model.Views()) {
		t.Errorf("the table has %v, and lessons may ask for %v", names, model.Views())
	}
}
