//go:build unix

package e2e

import (
	"path/filepath"
	"strings"
	"testing"
)

// The pack is that of testdata/packs. Its report must have the numbers that its own folder had.
func TestAPackOfFormat1OpensWhole(t *testing.T) {
	s := newSpace(t)
	kept := filepath.Join(root, "testdata/packs/format-1")
	printed, _ := s.exits(0, "cobrah", "merge", kept+".pack", "--out", "out")
	for _, name := range []string{"summary.csv", "replications.csv", "comparisons.csv", "overview.csv", "actions.csv"} {
		s.sameColumns(name, s.read(filepath.Join(kept, name)), s.read("out/"+name), equalButForRounding)
	}
	s.contains(printed, "From the pack format-1 (cobrah 0.3.0): the oracle, the bound, every row.", "3 of 3")
	s.contains(s.read("out/curves.csv"), "enrollment,3,cucb,rolling_enrolled,30,")
}

func TestNamesFromAPackStayText(t *testing.T) {
	s := newSpace(t)
	const name = `=<script>alert(1)</script> \input{x} ../../up`
	const named = ", name: '" + name + "'"
	experiment := strings.Replace(small("{use: random"+named+"}"), "use: rogue", "use: rogue"+named, 1)
	s.run(0, "theirs", experiment)
	const file = "=<i>_\x1b[2J.pack"
	s.exits(0, "cobrah", "pack", "theirs", "--out", file)
	s.write("e.yaml", small("cucb"))
	printed, said := s.exits(0, "cobrah", "run", "e.yaml", "--against", file, "--out", "deep/out")
	s.exits(0, "cobrah", "merge", file, "--out", "deep/merged")

	s.contains(printed, name)
	for _, out := range []string{"deep/out/", "deep/merged/"} {
		for text, forbidden := range map[string][]string{
			printed + said:              {"\x1b"},
			s.read(out + "report.html"): {"<script>alert", "<i>"},
			s.read(out + "ranking.tex"): {`\input`, "<i>"},
			s.read(out + "ranking.md"):  {"<script>", "<i>"},
			s.readAll(out + "*.csv"):    {",=", "\n=", `"=`},
		} {
			for _, part := range forbidden {
				if strings.Contains(text, part) {
					t.Errorf("%q is in %.200s", part, text)
				}
			}
		}
	}
	if stray := append(s.glob("up*"), s.glob("deep/up*")...); stray != nil {
		t.Errorf("it wrote %v", stray)
	}
}
