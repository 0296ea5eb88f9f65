package syntax

import (
	"slices"
	"strings"
	"unicode"

	"trophic/sim/internal/lists"
)

// Typesetter writes formulas as LaTeX that reads back as the same formulas.
type Typesetter struct {
	Classify Classifier
	Declared func(name string) bool // by the model, and so not built in
}

var (
	indexedName = lazy(`^(\pL+)(\d*)((?:_[\pL\d]+)*)$`)
	relations   = map[string]string{"≤": `\le`, "≥": `\ge`, "≠": `\ne`, "and": `\land`, "or": `\lor`}
	fenced      = map[string][2]string{
		"sqrt": {`\sqrt{`, "}"}, "abs": {`\left|`, `\right|`}, "floor": {`\left\lfloor `, `\right\rfloor`}, "ceil": {`\left\lceil `, `\right\rceil`},
	}
)

// Formula is n as the right side of an equation.
func (p Typesetter) Formula(n *Node) string {
	if p.isIf(n) {
		return p.cases(n)
	}
	return p.write(n)
}

func (p Typesetter) write(n *Node) string {
	switch n.Kind {
	case Number:
		return TypesetNumber(n.Text)
	case Name:
		return p.Name(n.Text)
	case Group:
		if inner := n.Args[0]; inner.Text == "/" || p.isIf(inner) {
			return p.write(inner)
		}
		return bracketed(p.write(n.Args[0]))
	case Call:
		return p.call(n)
	case Prefix:
		return map[string]string{"-": "-", "not": `\lnot `}[n.Text] + p.write(n.Args[0])
	}
	left, right := n.Args[0], n.Args[1]
	switch n.Text {
	case "/":
		above, below := p.write(ungrouped(left)), p.write(ungrouped(right))
		if positive, ok := strings.CutPrefix(above, "-"); ok && left.Kind != Group {
			return `-\frac{` + positive + "}{" + below + "}"
		}
		return `\frac{` + above + "}{" + below + "}"
	case "^":
		return p.power(left, right)
	case "*":
		return p.product(left, right)
	}
	if relation, ok := relations[n.Text]; ok {
		return p.write(left) + " " + relation + " " + p.write(right)
	}
	return p.write(left) + " " + n.Text + " " + p.write(right)
}

// bracketed stretches its brackets only around what is tall.
func bracketed(text string) string {
	if strings.Contains(text, `\frac`) || strings.Contains(text, `\begin`) {
		return `\left(` + text + `\right)`
	}
	return "(" + text + ")"
}

func (p Typesetter) power(base, exponent *Node) string {
	text := p.write(base)
	if base.Kind == Group {
		text = bracketed(p.write(ungrouped(base)))
	} else if base.Kind != Call && strings.Contains(text, "^") {
		text = bracketed(text)
	}
	return text + "^{" + p.write(ungrouped(exponent)) + "}"
}

// product has a sign only where its factors would read as something else: a number, a difference, dt or a delay.
func (p Typesetter) product(left, right *Node) string {
	before, after := p.write(left), p.write(right)
	if right.Kind == Group && strings.HasPrefix(after, "-") {
		after = bracketed(after)
	}
	inside, opens := strings.CutPrefix(strings.TrimPrefix(after, `\left`), "(")
	switch {
	case strings.ContainsAny(after[:1], "0123456789.-"), strings.HasPrefix(inside, "t") && (opens || strings.HasSuffix(before, "d")):
		return before + ` \cdot ` + after
	case strings.HasPrefix(after, `\mathrm{d}`), strings.HasPrefix(after, `\mathit`), left.Kind != Number && strings.Contains(before[max(0, strings.LastIndexByte(before, ' ')):], `\mathit`):
		return before + ` \, ` + after
	}
	return before + " " + after
}

func (p Typesetter) isIf(n *Node) bool {
	return n.Kind == Call && n.Text == "if" && len(n.Args) == 3 && !p.Declared(n.Text)
}

func (p Typesetter) cases(n *Node) string {
	text := `\begin{cases} `
	for ; p.isIf(n); n = n.Args[2] {
		text += p.write(n.Args[1]) + ` & \text{if } ` + p.write(n.Args[0]) + ` \\ `
	}
	return text + p.write(n) + ` & \text{otherwise} \end{cases}`
}

func (p Typesetter) call(n *Node) string {
	if p.isIf(n) {
		return bracketed(p.cases(n))
	}
	args, name := strings.Join(lists.Convert(n.Args, p.write), ", "), Canonical(n.Text)
	fence, isFenced := fenced[name]
	switch {
	case p.Declared(name):
		return p.Name(name) + bracketed(args)
	case isFenced:
		return fence[0] + args + fence[1]
	case slices.Contains(operatorNames, name):
		return `\` + name + bracketed(args)
	}
	return `\operatorname{` + name + "}" + bracketed(args)
}

// Name is a name in LaTeX: sigma1 gives \sigma_{1}. One that would then read as another is spelt out.
func (p Typesetter) Name(name string) string {
	name = Canonical(name)
	if p.Classify(name) == Differential {
		return `\mathrm{d}` + Typesetter{Classify: nothingKnown}.Name(name[1:])
	}
	stem, starred := strings.CutSuffix(name, "_star")
	parts := indexedName().FindStringSubmatch(stem)
	if parts == nil {
		return spelt(name)
	}
	text, read := word(parts[1], `\mathit`), parts[1]
	if indices := strings.FieldsFunc(parts[2]+parts[3], func(r rune) bool { return r == '_' }); len(indices) > 0 {
		text += "_{" + strings.Join(lists.Convert(indices, func(index string) string { return word(index, `\mathrm`) }), ",") + "}"
		read += "_" + strings.Join(indices, "_")
	}
	if starred {
		text, read = text+"^{*}", read+"_star"
	}
	if meant := (speller{p.Classify, "t"}).declared(read); meant != "" && meant != name || hasLogicalWord(read) {
		return spelt(name)
	}
	return text
}

func hasLogicalWord(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "_"), func(part string) bool { return logicalWords[part] })
}

func spelt(name string) string { return `\mathit{` + strings.ReplaceAll(name, "_", `\_`) + "}" }

func word(text, font string) string {
	switch {
	case slices.Contains(greekNames, text), slices.Contains(variantNames, text):
		return `\` + text
	case len(text) == 1, !strings.ContainsFunc(text, unicode.IsLetter):
		return text
	}
	return font + "{" + text + "}"
}

// TypesetNumber writes a number's exponent as a power of 10.
func TypesetNumber(digits string) string {
	digits = strings.ReplaceAll(digits, "_", "")
	mantissa, exponent, ok := strings.Cut(strings.ToLower(digits), "e")
	if !ok {
		return digits
	}
	size := strings.TrimLeft(exponent, "+-0")
	if size == "" {
		return mantissa
	}
	if exponent[0] == '-' {
		size = "-" + size
	}
	return strings.TrimPrefix(mantissa+` \times `, `1 \times `) + "10^{" + size + "}"
}

var specials = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"−", `\ensuremath{-}`, "≤", `\ensuremath{\le}`, "≥", `\ensuremath{\ge}`, "\n", " ")

// TypesetText keeps text as text in LaTeX. Greek letters and indices, which pdfLaTeX has no characters for, become mathematics.
func TypesetText(text string) string {
	var result strings.Builder
	for _, r := range specials.Replace(text) {
		switch name := Canonical(string(r)); {
		case slices.Contains(greekNames, name):
			result.WriteString(`\ensuremath{\` + name + "}")
		case isSubscript(r):
			result.WriteString(`\ensuremath{{}_` + name + "}")
		default:
			result.WriteRune(r)
		}
	}
	return result.String()
}
