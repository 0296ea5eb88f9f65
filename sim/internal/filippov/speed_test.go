package filippov_test

import (
	"testing"

	"trophic/sim/internal/expr"
	"trophic/sim/internal/filippov"
)

func TestSpeedCountsTheSurfacesOwnMotion(t *testing.T) {
	level := expr.Sub(expr.State(0), expr.Mul(expr.Const(2), expr.Time()))
	if got := filippov.Speed(level, []expr.Expr{expr.Const(5)}); got != expr.Const(3) {
		t.Errorf("x − 2t changes at %v along x′ = 5, want 3", got.Value())
	}
}
