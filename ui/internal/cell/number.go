package cell

import (
	"math"
	"strconv"
	"strings"
)

// Numbers whose decimal exponent lies in this range are written out in full.
const minPlainExponent, maxPlainExponent = -4, 5

// Number writes v to the given significant digits, as briefly as it can:
// 0.25, 1520, 3.1e-12. Whole digits are never rounded away, and NaN is "?".
func Number(v float64, digits int) string {
	switch {
	case math.IsNaN(v):
		return "?"
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case v == 0:
		return "0"
	}
	digits = max(digits, 1)
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	if exponent < minPlainExponent || exponent > maxPlainExponent {
		return trimZeros(mantissa) + "e" + strconv.Itoa(exponent)
	}
	return trimZeros(strconv.FormatFloat(v, 'f', max(digits-1-exponent, 0), 64))
}

// Signed is Number with a plus sign before a positive number.
func Signed(v float64, digits int) string {
	if v > 0 {
		return "+" + Number(v, digits)
	}
	return Number(v, digits)
}

// NumberFromLog is Number for e^ln, which may lie far outside the range of a float64.
func NumberFromLog(ln float64, digits int) string {
	const floatRange = 700 // exp overflows a little beyond this, at 709.8
	if !(math.Abs(ln) > floatRange) || math.IsInf(ln, 0) {
		return Number(math.Exp(ln), digits)
	}
	exponent := math.Floor(ln / math.Ln10)
	mantissa := Number(math.Pow(10, ln/math.Ln10-exponent), digits)
	if mantissa == "10" {
		mantissa, exponent = "1", exponent+1
	}
	return mantissa + "e" + strconv.FormatFloat(exponent, 'f', 0, 64)
}

// Percent writes a share in whole per cent, and never rounds to none or all.
func Percent(share float64) string {
	switch {
	case share > 0 && share < 0.005:
		return "<1%"
	case share < 1 && share >= 0.995:
		return ">99%"
	}
	return Number(math.Round(100*share), 3) + "%"
}

func trimZeros(s string) string {
	if !strings.Contains(s, ".") {
		return s
	}
	return strings.TrimSuffix(strings.TrimRight(s, "0"), ".")
}
