// Package lists has the loops over slices that the standard library lacks.
//
// sim has a Convert of its own. Go lets the two share a package only if it is public, and so promised for ever.
package lists

import "strings"

// Convert is f of each item. It is never nil, so JSON has it as a list.
func Convert[T, U any](items []T, f func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = f(item)
	}
	return converted
}

// Join is the text of each item, with commas between.
func Join[T any](items []T, text func(T) string) string {
	return strings.Join(Convert(items, text), ", ")
}

// Indices is 0 to n−1.
func Indices(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}
