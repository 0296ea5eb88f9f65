package lanes

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The generator hands out 32 vector registers, but those past 15 need AVX-512.
// A processor that has it runs such a kernel without complaint, so the text is checked.
func TestAVX2KernelsUseOnlyAVX2Registers(t *testing.T) {
	beyond := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, file := range []string{"kernels_amd64.s", "../random/kernels_amd64.s"} {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		_, kernel, found := strings.Cut(string(text), "AVX2(SB)")
		if !found {
			t.Fatalf("%s has no AVX2 kernel", file)
		}
		kernel, _, _ = strings.Cut(kernel, "\nTEXT")
		if registers := beyond.FindAllString(kernel, -1); registers != nil {
			t.Errorf("the AVX2 kernel of %s uses %v", file, registers)
		}
	}
}
