// Package lists has the loops over slices that the standard library lacks.
package lists

// Convert is f of each item. It is never nil.
func Convert[T, U any](items []T, f func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = f(item)
	}
	return converted
}
