package main

import (
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"slices"
	"time"
)

const (
	frameTime   = 200 * time.Millisecond
	paletteSize = 64 // enough for smooth letters
)

// animate makes a GIF in which each frame has only the pixels that changed.
func animate(frames []*image.RGBA) *gif.GIF {
	palette := commonest(frames)
	unchanged, nearest := uint8(len(palette)), map[color.RGBA]uint8{}
	animation := new(gif.GIF)
	for i, frame := range frames {
		changes := image.NewPaletted(frame.Rect, append(slices.Clip(palette), color.Transparent))
		for k := range changes.Pix {
			c := pixel(frame, k)
			if _, known := nearest[c]; !known {
				nearest[c] = uint8(palette.Index(c))
			}
			changes.Pix[k] = nearest[c]
			if i > 0 && c == pixel(frames[i-1], k) {
				changes.Pix[k] = unchanged
			}
		}
		animation.Image = append(animation.Image, changes)
		animation.Delay = append(animation.Delay, int(frameTime/(10*time.Millisecond)))
	}
	return animation
}

func pixel(frame *image.RGBA, k int) color.RGBA {
	return color.RGBA{frame.Pix[4*k], frame.Pix[4*k+1], frame.Pix[4*k+2], 0xff}
}

// commonest is the colours with the most pixels, among which no two look alike.
func commonest(frames []*image.RGBA) (palette color.Palette) {
	const stride, alike = 8, 12 // frames from one that is counted to the next; levels of a channel
	counts := map[color.RGBA]int{}
	for i := 0; i < len(frames); i += stride {
		for k := range len(frames[i].Pix) / 4 {
			counts[pixel(frames[i], k)]++
		}
	}
	near := func(a, b uint8) bool { return max(a, b)-min(a, b) < alike }
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int { return cmp.Compare(counts[b], counts[a]) }) {
		taken := slices.ContainsFunc(palette, func(have color.Color) bool {
			h := have.(color.RGBA)
			return near(h.R, c.R) && near(h.G, c.G) && near(h.B, c.B)
		})
		if !taken && len(palette) < paletteSize-1 {
			palette = append(palette, c)
		}
	}
	return palette
}
