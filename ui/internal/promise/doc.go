// Package promise holds only tests. They keep what a release promised: its Go API,
// commands, flags, JSON keys and CSV columns, its saved files, and each seed's path.
//
// The fixtures in testdata are a release's own output. One that fails shows a
// broken promise, so mend the code. To promise more:
//
//	go test ./ui/internal/promise -run API -add     # newly exported names
//	go test ./ui/internal/promise -record BINARY    # at a release, from its binary and its tree
//
// BINARY is an absolute path. Recording only adds lines, so earlier releases stay guarded.
// To add a case between releases, add a line "$ ARGUMENTS" to shapes.txt or paths.txt,
// and record with -run 'Commands|Seed'.
package promise
