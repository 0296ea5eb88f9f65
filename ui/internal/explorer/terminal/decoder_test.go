package terminal

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"
)

var meanings = map[string][]Input{
	"ab c\r\n\t\x7f\x03":                     keys("a b space c enter enter tab backspace ctrl+c"),
	"σ€]@Q":                                  keys("σ € ] @ Q"),
	"\x1b[1;2C\x1b[1;3D\x1bf\x1b[1;5C":       keys("shift+right alt+left alt+right ctrl+right"),
	"\x1bOA\x1b\x1b[D\x1b[Z\x1bOP\x1b[[A":    keys("up alt+left shift+tab f1 f1"),
	"\x1b[5~\x1b[6~\x1b[3~":                  keys("pgup pgdown delete"),
	"\x1b[H\x1b[F\x1b[1~\x1b[4~":             keys("home end home end"),
	"\x1b1\x1b\x1b":                          keys("esc 1 esc esc"),
	"\x1b]":                                  keys("]"),
	"\x1b[":                                  keys("["),
	"\x1b]x\x1b]]\x1b@\x1b]1":                keys("] x ] ] @ ] 1"),
	"\x1b[12;\x1b[A\xff\x1b[?2026;2$yx":      keys("up x"),
	"\x1bP>|term 1.5\x1b\\\x1b]52;c;cQ==\ax": keys("x"),
	"\x1b[200~q 1\r\x1b[A\x03\x1b[201~x":     {Paste("q 1\r\x1b[A\x03"), Key("x")},
	"\x1b]11;rgb:ffff/ffff/dddd\ax":          {Background{Dark: false}, Key("x")},
	"\x1b]11;rgb:1111/2222/3333\x1b\\":       {Background{Dark: true}},
	"\x1b[M %#":                              {Mouse{4, 2, Press}},
	"\x1b[<0;5;3M\x1b[<32;6;3M\x1b[<0;6;3m\x1b[<65;1;1M\x1b[<2;1;1M": {
		Mouse{4, 2, Press}, Mouse{5, 2, Drag}, Mouse{5, 2, Release}, Mouse{0, 0, WheelDown},
	},
}

func keys(names string) (inputs []Input) {
	for name := range strings.FieldsSeq(names) {
		inputs = append(inputs, Key(name))
	}
	return inputs
}

// decode feeds the chunks, and then falls silent.
func decode(chunks ...string) (inputs []Input) {
	var d decoder
	for _, chunk := range chunks {
		if chunk != "" {
			inputs = append(inputs, d.feed([]byte(chunk))...)
		}
	}
	return append(inputs, d.silence()...)
}

func bytewise(text string) (chunks []string) {
	for i := range len(text) {
		chunks = append(chunks, text[i:i+1])
	}
	return chunks
}

func TestEverySplitMeansTheSame(t *testing.T) {
	for text, want := range meanings {
		splits := [][]string{bytewise(text)}
		for i := range len(text) {
			for k := i; k < len(text); k++ {
				splits = append(splits, []string{text[:i], text[i:k], text[k:]})
			}
		}
		for _, chunks := range splits {
			if got := decode(chunks...); !slices.Equal(got, want) {
				t.Errorf("%q gave %q, want %q", chunks, got, want)
				break
			}
		}
	}
}

func TestAnyBytesMeanTheSameWholeOrOneByOne(t *testing.T) {
	pieces := append(bytewise("\x1b\x1b\x1b[[]O_PGM<;1$~\\\aAσ"), pasteStart, pasteEnd, "11;")
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), "")
		if whole, split := decode(text), decode(bytewise(text)...); !slices.Equal(whole, split) {
			t.Errorf("%q gave %q whole, and %q split", text, whole, split)
		}
	})
}

func TestALateHalfOfAReportStillCompletesIt(t *testing.T) {
	const report = "\x1b[<65;20;5M"
	for cut := 1; cut < len(report); cut++ {
		synctest.Test(t, func(t *testing.T) {
			s := connect(t)
			want := []Input{Mouse{19, 4, WheelDown}}
			switch cut {
			case 1:
				want = append(keys("esc"), want...)
			case 2:
				want = append(keys("["), want...)
			}
			s.typeIn(report[:cut])
			time.Sleep(time.Minute)
			if s.typeIn(report[cut:]); !slices.Equal(s.inputs[1:], want) {
				t.Errorf("cut at %d: %v", cut, s.inputs[1:])
			}
		})
	}
}

func TestBurstsAndPausesOnATerminal(t *testing.T) {
	long := pasteStart + strings.Repeat("q", 10*longestInput)
	for name, c := range map[string]struct {
		writes []string
		want   []Input
	}{
		"wheel":           {[]string{strings.Repeat("\x1b[<65;20;5M", 600)}, slices.Repeat([]Input{Mouse{19, 4, WheelDown}}, 600)},
		"esc, then keys":  {[]string{"\x1b", "[", "\x1b", "]", "\x1b", "O", "A"}, keys("esc [ esc ] esc O A")},
		"long slow paste": {[]string{long, "qq", pasteEnd + "x"}, []Input{Paste(long[len(pasteStart):longestInput]), Key("x")}},
		"endless paste":   {[]string{long, "\x03"}, keys("ctrl+c")},
	} {
		synctest.Test(t, func(t *testing.T) {
			s := connect(t)
			for _, text := range c.writes {
				s.typeIn(text)
				time.Sleep(2 * stuckWait)
			}
			if synctest.Wait(); !slices.Equal(s.inputs[1:], c.want) {
				t.Errorf("%s: %.200q", name, s.inputs[1:])
			}
		})
	}
}
