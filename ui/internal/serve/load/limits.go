package main

import (
	"fmt"
	"slices"

	"trophic/presets"
	"trophic/sim/model"
	"trophic/ui/internal/explorer"
	"trophic/ui/internal/serve"
)

// heavyViews are those that compute most, with their dearest options. Their number is prime to that of the models.
var heavyViews = [...]string{"ensemble", "density", "map", "branches", "ensemble --log", "phase", "density --joint"}

// atTheLimits seats the i-th student with the largest window, two views, the most paths, the top speed and settings of their own.
// Students go through every built-in model, with its noise on, and as individuals if it has any. They take in turn the longest
// span with the shortest step, which is work without end; the shortest step alone; and neither, which is work that ends.
// One in five moves a slider, one pauses to get pixels, and the others let their work grow.
func atTheLimits(i int) seating {
	models := presets.All()
	m := models[i%len(models)]
	s, view := m.Default(), heavyViews[i%len(heavyViews)]
	command := fmt.Sprintf("%s --view %s --paths %d --seed %d", m.Name, view, serve.MostPaths, i) + ownValue(s, i)
	if noise := slices.IndexFunc(m.Params, func(p model.Variable) bool { return p.Noise }); noise >= 0 && !s.Random() {
		command += fmt.Sprintf(" --set %s=0.1", m.Params[noise].Name)
	}
	if m.Reacts() {
		command += " --method " + string(model.Individuals)
	}
	effort := i / len(models) % 3
	if effort == 0 {
		command += fmt.Sprint(" --t-end ", explorer.SpanLimit*s.TEnd)
	}
	if effort <= 1 && !m.IsMap() && !m.Reacts() {
		command += fmt.Sprint(" --dt ", s.TEnd/serve.MostSteps)
	}
	const lastSlider = "\x1b[F" // a start, which no flag has moved
	opening := "++++++++" + lastSlider
	if i%5 == 1 { // only a plot at rest gets pixels
		command, opening = command+" --graphics "+[...]string{"kitty", "sixel"}[i%2], opening+" "
	}
	return seating{window: window{serve.Widest, serve.Tallest}, command: command, opening: opening, still: i%5 > 0}
}
