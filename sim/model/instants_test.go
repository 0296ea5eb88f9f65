package model_test

import (
	"strings"
	"testing"
)

func TestEqualityInTimePointsToEvents(t *testing.T) {
	for equation, warned := range map[string]bool{
		"x' = if(t == 5, 1, 0)":           true,
		"x' = -x*(mod(t, 7) == 0)":        true,
		"x' = if(floor(t) == 5, 1, 0)":    false,
		"x' = if(t == 0, 1, sin(t)/t)":    false,
		"x(t+1) = x + if(t == 5, 1, 0.5)": false,
	} {
		m := parse(t, "equations = '''\n"+equation+"\n'''\n[initial]\nx = 1\n")
		if got := len(m.Warnings) == 1 && m.Warnings[0].Line == 2 && strings.Contains(m.Warnings[0].Message, "[[events]]"); got != warned {
			t.Errorf("%s: warnings %v", equation, m.Warnings)
		}
	}
}
