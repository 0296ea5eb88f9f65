package scene

import "trophic/ui/internal/cell"

// Tag is a layer's short name and the point that it should stand near.
type Tag struct {
	Text  string
	X, Y  float64
	Color cell.Color
}

// TagOf is a layer's tag, if it has one and is in view between the axes. The
// tags of Regions stand at their Hearts instead.
func TagOf(layer Layer, x, y Axis) (Tag, bool) {
	var tag Tag
	switch l := layer.(type) {
	case Line:
		for i := min(len(l.X), len(l.Y)) - 1; i >= 0 && l.Tag != ""; i-- {
			if x.Holds(l.X[i]) && y.Holds(l.Y[i]) {
				tag = Tag{l.Tag, l.X[i], l.Y[i], l.Color}
				break
			}
		}
	case Point:
		tag = Tag{l.Tag, l.X, l.Y, l.Color}
	case Crosshair:
		tag = Tag{l.Tag, l.X, l.Y, cell.Text}
	case Moment:
		tag = Tag{l.Tag, l.At, y.Max, l.Color}
	case Zone:
		if l.From <= y.Max {
			tag = Tag{l.Tag, x.Min, min(l.To, y.Max), l.Color}
		}
	case Rule:
		tag = Tag{l.Tag, x.Min, l.At, l.Color}
		if l.Vertical {
			tag.X, tag.Y = l.At, y.Max
		}
	}
	tag.Color = tag.Color.Full() // text must stay legible
	return tag, tag.Text != "" && x.Holds(tag.X) && y.Holds(tag.Y)
}
