//go:build unix

package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/pack"
	"cobrah/host/internal/experiments/results"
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

func TestABundledPolicyThatPlaysOtherwiseIsNotTakenFromAPack(t *testing.T) {
	s := newSpace(t)
	s.run(0, "whole", small("cucb, ducb, {use: ducb, name: tuned, tune: {xi: [0.1, 1]}}"))
	s.exits(0, "cobrah", "pack", "whole", "--out", "old.pack")

	// The pack becomes that of another build, in which ducb chose otherwise.
	m, err := pack.Decode("old.pack", "", []byte(s.read("old.pack")))
	s.must(err)
	var packed []*results.Packed
	for _, series := range m.AllSeries() {
		packed = append(packed, series.Packed)
		if series.Policy != nil {
			series.Policy.Files[0].SHA256 = "another build"
			if series.Policy.Plugin == "ducb" {
				series.Packed.Choices[0]++
			}
		}
	}
	writePack := func() {
		text, err := pack.Encode(m, packed)
		s.must(err)
		s.write("old.pack", string(text))
	}
	writePack()
	_, said := s.exits(0, "cobrah", "run", "e.yaml", "--against", "old.pack", "--out", "out")
	s.contains(said, "12 runs to do", "the pack's is called ducb [old]", "the pack's is called tuned [old]")

	// Another processor's rounding could explain that.
	packed[0].Makers[0].Processor = "abacus" // which all series share
	writePack()
	_, said = s.exits(0, "cobrah", "run", "e.yaml", "--against", "old.pack", "--out", "elsewhere")
	s.contains(said, "0 runs to do", "if you have edited it, add --fresh ducb")
}

func TestAPolicyIsPlacedAmongAPacksAndThePackKeepsItsCredit(t *testing.T) {
	s := newSpace(t)
	const experiment = "horizon: 40\nreplications: 4\nbudget: [1, 2, 3, 4, 5, 6]\n" +
		"environments: [{use: bernoulli, with: {arms: 12}}]\npolicies: [cucb, %s]\n"
	s.run(0, "whole", fmt.Sprintf(experiment, "{use: random, budget: 1}"))
	s.exits(0, "cobrah", "pack", "whole", "--out", "rivals.pack")
	printed, _ := s.exits(0, "cobrah", "run", "e.yaml", "--against", "rivals.pack", "--out", "out",
		"--add", "mine=round-robin", "--tune", "ties=first,random")
	s.contains(printed, "Where mine stands", "\n6          2 of 3 ", "its tune chose ties=")
	if strings.Contains(printed, "Where cucb") {
		t.Errorf("a policy of the pack is placed:\n%s", printed)
	}

	// The second pack is of a later build, and has only taken the first's runs of cucb.
	s.exits(0, "cobrah", "pack", "out", "--out", "mine.pack")
	m, err := pack.Decode("mine.pack", "", []byte(s.read("mine.pack")))
	s.must(err)
	var packed []*results.Packed
	for _, series := range m.AllSeries() {
		packed = append(packed, series.Packed)
		if series.Policy != nil {
			series.Policy.Version = "99.0.0"
			series.Policy.Key = strings.Map(func(digit rune) rune { return '0' + digit%8 }, series.Policy.Key)
		}
	}
	text, err := pack.Encode(m, packed)
	s.must(err)
	s.write("mine.pack", string(text))
	s.exits(0, "cobrah", "merge", "rivals.pack", "mine.pack", "--out", "both")
	for _, row := range s.summary("both") {
		if strings.HasPrefix(row["from_pack"], "mine") != (row["policy"] == "mine") {
			t.Errorf("%s is credited to %s", row["policy"], row["from_pack"])
		}
	}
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
