package syntax

// Kind is the kind of a Node.
type Kind int

// The kinds of node.
const (
	Number Kind = iota
	Name
	Call
	Group  // brackets
	Prefix // - or not
	Infix  // + - * / ^, a comparison, and, or
)

// Node is a formula as it was written.
type Node struct {
	Kind   Kind
	Text   string // the digits, the name or the operator
	Value  float64
	Args   []*Node
	Offset int
	Notes  []Note // in the root
}

// Note is a reading that may surprise.
type Note struct {
	Kind   NoteKind
	Text   string
	Offset int
}

// NoteKind is the kind of a Note.
type NoteKind int

// The kinds of note.
const (
	Product  NoteKind = iota // Text is as in "rx as r·x"
	NoDelay                  // the name in Text multiplies a bracket that starts with t
	LastCase                 // the condition of the last of some cases was not read
)

// Comparisons lists the Text of the nodes that compare.
var Comparisons = []string{"<", "≤", "=", "≠", "≥", ">"}
