package view

import (
	"context"
	"fmt"
	"slices"

	"trophic/sim/analyze"
	"trophic/sim/live"
	"trophic/sim/model"
)

func computeTime(ctx context.Context, j job) error {
	path, err := live.Whole(ctx, j.Scenario)
	if err != nil {
		return err
	}
	if path.Err != nil {
		return path.Err
	}
	report, err := analyze.Check(ctx, j.Scenario, analyze.Quick)
	if err == nil && report.Pending && len(j.Model.Guides) > 0 {
		report, err = analyze.Check(ctx, j.Scenario, analyze.Full)
	}
	if err != nil {
		return err
	}
	p := TimeChart{Log: j.options.Log, Strips: j.options.Curves == Strips, Guides: report.Guides, Data: j.options.Data.For(j.Model)}.picture(path)
	p.Scene.Notes = append(p.Scene.Notes, j.misfitNotes(ctx)...)
	p.Warnings = path.Warnings
	j.emit(p)
	return nil
}

// Picture is the chart with its data, for Export.
func (c TimeChart) Picture(path *live.Snapshot) Picture {
	p := c.picture(path)
	p.Scene.Notes = slices.Concat(path.Warnings, p.Scene.Notes)
	return p
}

func (c TimeChart) picture(path *live.Snapshot) Picture {
	backdrop, curves := c.Scene(path)
	p := Picture{Kind: Time, Scene: backdrop, scenario: path.Scenario}
	if len(backdrop.Panels) == 0 {
		return p
	}
	for i := range curves {
		p.Scene.Panels[i].Layers = append(p.Scene.Panels[i].Layers, curves[i]...)
	}
	p.Table = pathTable(path, backdrop.Panels[0].X.Min)
	if len(path.Changes) > 0 {
		p.Scene.Notes = append(p.Scene.Notes, "Parameters were changed at the marked times; those listed are the last.")
	}
	if path.Err != nil {
		p.Scene.Notes = append(p.Scene.Notes, fmt.Sprintf("The path failed: %v.", path.Err))
	}
	return p
}

// pathTable has a row for each point drawn. With overlays, a first column names the path.
func pathTable(path *live.Snapshot, from float64) Table {
	names := append([]string{"t"}, model.Names(path.Scenario.Model.States)...)
	labelled := len(path.Overlays) > 0
	if labelled {
		names = slices.Insert(names, 0, "path")
	}
	table := newTable(names...)
	for _, each := range slices.Concat([]live.Overlay{{Label: "main", Trace: path.Trace}}, path.Overlays) {
		var label []string
		if labelled {
			label = []string{each.Label}
		}
		trace := each.Trace.From(from)
		for i, t := range trace.Times {
			row := []float64{t}
			for _, values := range trace.Values {
				row = append(row, values[i])
			}
			table.add(label, row...)
		}
	}
	return table
}
