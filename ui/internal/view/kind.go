package view

import (
	"slices"
	"strings"

	"trophic/sim/model"
)

// Kind is one of the views.
type Kind int

// The views, in the order of their number keys.
const (
	Time Kind = iota
	Phase
	Ensemble
	Density
	Plane
	Branches
	Paper // text, which the explorer sets itself
)

// Kinds lists the views.
func Kinds() (kinds []Kind) {
	for kind := range Paper + 1 {
		kinds = append(kinds, kind)
	}
	return kinds
}

// ParseKind finds a view by name, in any case.
func ParseKind(name string) (Kind, error) {
	if i := slices.Index(model.Views(), strings.ToLower(name)); i >= 0 {
		return Kind(i), nil
	}
	return Time, model.Unknown("view", name, model.Views())
}

// String is the view's name in files and commands.
func (k Kind) String() string { return model.Views()[k] }

// Title is the view's name on a tab.
func (k Kind) Title() string { return strings.ToUpper(k.String()[:1]) + k.String()[1:] }

// MarshalText writes the view's name.
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText reads a view's name.
func (k *Kind) UnmarshalText(text []byte) (err error) {
	*k, err = ParseKind(string(text))
	return err
}
