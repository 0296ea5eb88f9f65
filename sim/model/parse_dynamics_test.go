package model_test

import (
	"strings"
	"testing"

	"trophic/sim/model"
)

func TestErrorsInDynamicsNameTheirLineAndCause(t *testing.T) {
	flow := file("x' = -x") // the next line is 11
	event := func(lines string) string { return flow + "[[events]]\n" + lines + "\nset = { x = 'x/2' }" }
	reset := func(set string) string { return flow + "[[events]]\nevery = 1\nset = { " + set + " }" }
	regimes := func(rates string) string { return flow + "[regimes]\nnames = ['a', 'b']\nrates = " + rates }
	for _, c := range []struct{ text, line, cause string }{
		{file("x' = x(t + 2)"), "2", "the lag of x(t + 2) is -2"},
		{file("x' = x(t - 1, 2)"), "2", "takes one time"},
		{file("x' = x(t - 1)") + "[history]\nx = 'x'", "12", "may read only t and parameters"},
		{flow + "[history]\nx = 1", "11", "these have none"},
		{event("every = -1"), "12", "the period of the event at line 12 must be above 0, not -1"},
		{event("every = 'r - 2'"), "12", "must be above 0, not 0"},
		{event("at = [1, -2]"), "12", "must be at least 0, not -2"},
		{event("rate = '-r'"), "12", "must be finite and at least 0, not -2"},
		{event("every = 1\nrate = 2"), "13", "one trigger, and this has both every and rate"},
		{event(""), "11", "needs one of every, at, when and rate"},
		{event("rate = 1\nfirst = 2"), "13", "first goes with every"},
		{event("every = 'x'"), "12", "may read only parameters"},
		{event("when = 'x'"), "12", "when takes inequalities"},
		{event("every = 1\ncompensated = true"), "13", "only a jump with a rate"},
		{event("rate = 'uniform(0, 1)'"), "12", "a draw belongs in an event's set"},
		{reset("r = 1"), "13", "r is a parameter"},
		{reset("z = 1"), "13", `unknown state "z"`},
		{reset(""), "13", "set is empty"},
		{reset("x = 'normal(1)'"), "13", "normal takes 2 argument(s), not 1"},
		{reset("x = 'x(t - 1)'"), "13", "not delayed ones"},
		{regimes("[[0, -1], [1, 0]]"), "13", "at least 0, not -1"},
		{regimes("[[0, 1]]"), "13", "a row for each of the 2 regimes"},
		{regimes("[[0, 1], [1]]"), "13", "needs 2 entries"},
		{flow + "[regimes]\nnames = ['a']", "11", "from 2 to 16 regimes"},
		{file("x' = regime(1, 2)"), "2", "needs a [regimes] table"},
		{file("x' = normal(0, 1)"), "2", "a draw belongs"},
		{file("x(t+1) = x dt"), "2", "a map has no dt or dW"},
		{file("x(t+1) = x(t - 1)"), "2", "a map has no delays"},
		{file("x -> 1.5 x : r*x"), "2", "whole numbers from 1 to 1000000, not 1.5"},
		{file("x -> 2 x"), "2", "ends with a colon and its rate"},
		{file("x -> 2 x : r\nx -> z : r"), "3", "z has no starting value"},
		{file("x*x -> x : r"), "2", "a sum such as S + 2 I"},
		{file("-> : r"), "2", "names no state"},
		{strings.Replace(file("d ln x = r dt"), "0.5", "0", 1), "5", "x must start above 0"},
	} {
		_, err := model.Parse("m.toml", []byte(c.text))
		if err == nil || !strings.HasPrefix(err.Error(), "m.toml:"+c.line+":") || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v\nwant line %s: %s", err, c.line, c.cause)
		}
	}
}
