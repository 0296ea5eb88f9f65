package syntax

import (
	"slices"
	"strings"
)

// Signs that only LaTeX gives.
const (
	fractionSign   = `\frac`
	rootSign       = `\sqrt`  // with an index
	casesSign      = `\begin` // of cases that are a value, not a list of equations
	casesEndSign   = `\end`
	rowSign        = `\\`
	columnSign     = "&"
	otherwiseSign  = "otherwise"
	ratedArrowSign = `\xrightarrow`
	uprightD       = `\mathrm{d}`
	dotAbove       = "\u0307"
)

var (
	// operatorNames are the functions that LaTeX has a command for.
	operatorNames = strings.Fields("exp ln log sin cos tan arcsin arccos arctan sinh cosh tanh min max inf sup")
	// greekNames are the letters that it has a command for.
	greekNames = strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon
		phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega`)
	variantNames = strings.Fields(`varepsilon vartheta varkappa varpi varrho varsigma varphi
		varGamma varDelta varTheta varLambda varXi varPi varSigma varUpsilon varPhi varPsi varOmega`)

	fonts   = strings.Fields("mathrm mathit mathbf mathsf mathcal mathscr boldsymbol bm text textrm textit textnormal mbox operatorname")
	sizes   = strings.Fields("left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr")
	gaps    = strings.Fields("quad qquad hfill eqno")
	ignored = strings.Fields(`, ; : ! > displaystyle textstyle nonumber notag limits nolimits thinspace enspace medspace thickspace rm it bf`)
	// withIgnoredArgument are dropped with what follows them in braces.
	withIgnoredArgument = strings.Fields("label tag hspace vspace phantom hphantom vphantom")
	environments        = strings.Fields(`cases dcases array align aligned alignat alignedat flalign eqnarray equation split
		gather gathered multline displaymath subequations matrix`)
)

// accents give the ending of the name that they stand over.
var accents = map[string]string{
	"dot": dotAbove, "bar": "_bar", "overline": "_bar", "hat": "_hat", "widehat": "_hat", "tilde": "_tilde", "widetilde": "_tilde",
}

var signCommands = map[string]string{
	"cdot": "*", "times": "*", "ast": "*", "star": "*", "div": "/", "prime": "'", "colon": ":", "coloneqq": "=",
	"le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥", "ne": "≠", "neq": "≠", "lt": "<", "gt": ">",
	"land": "and", "lor": "or", "lnot": "not", "neg": "not",
	"to": "→", "rightarrow": "→", "longrightarrow": "→", "xrightarrow": ratedArrowSign,
	"{": "{", "}": "}", "lbrace": "{", "rbrace": "}", "lbrack": "[", "rbrack": "]", "rvert": ")", "rfloor": ")", "rceil": ")",
	"dd": uprightD,
}

// fences open a function's argument.
var fences = map[string]string{"lvert": "abs", "lfloor": "floor", "lceil": "ceil"}

var commandAdvice = map[string]string{
	"circ":    `for Stratonovich noise, leave it out and put calculus = "stratonovich" at the top of the file`,
	"ddot":    "give the first derivative a state of its own, as in x' = v and v' = …",
	"partial": "partial differential equations are not supported",
	"sum":     "write the terms out",
	"prod":    "write the factors out",
	"int":     "give the integral a state of its own, or write jumps as [[events]]",
	"over":    `write \frac{a}{b}`,
	"wedge":   `write \min(a, b), or "and" between conditions`,
	"vee":     `write \max(a, b), or "or" between conditions`,
}

// IsCommand reports whether a backslash and this word are LaTeX that a formula may hold.
func IsCommand(word string) bool {
	others := []string{"frac", "tfrac", "begin", "end", "ell", "emptyset"}
	return signCommands[word] != "" || accents[word] != "" || slices.Contains(
		slices.Concat(operatorNames, greekNames, fonts, sizes, gaps, ignored, withIgnoredArgument, others), word)
}
