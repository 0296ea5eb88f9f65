package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
)

// A process is known by its id.
type process int

var (
	peakMemory    = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
	presentMemory = regexp.MustCompile(`VmRSS:\s*(\d+) kB`)
	cpuTicks      = regexp.MustCompile(`\) (?:\S+ ){11}(\d+) (\d+)`) // user and system
)

func (p process) megabytes(which *regexp.Regexp) float64 { return p.sum("status", which) * 1024 / 1e6 }
func (p process) cpuSeconds() float64                    { return p.sum("stat", cpuTicks) / 100 }

// sum adds up the numbers that a pattern picks from one of its files in /proc.
func (p process) sum(file string, pattern *regexp.Regexp) (total float64) {
	data, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", p, file)) // no file, no match
	found := pattern.FindSubmatch(data)
	if found == nil {
		return math.NaN()
	}
	for _, digits := range found[1:] {
		n, _ := strconv.ParseFloat(string(digits), 64)
		total += n
	}
	return total
}
