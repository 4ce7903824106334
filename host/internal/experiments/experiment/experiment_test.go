package experiment

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"cobrah/internal/fault"
)

const clean = "horizon: 4000\nbudget: [29%, 7]\ntimeout: 2s\nbound: false\nenvironments: [rogue]\npolicies:\n  - {use: cucb, name: no, with: {ties: first}}\n"

func edit(old, replacement string) string { return strings.Replace(clean, old, replacement, 1) }

func TestExperimentsAsPeopleWriteThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
	for _, text := range []string{
		clean, utf16, "\ufeff" + clean, "# caf\xe9\n" + clean, "---\n" + clean + "---\n", strings.ReplaceAll(clean, "  -", "\u00a0\u00a0-"),
		edit("4000", "4_000"), edit("4000", "4e3"), edit("4000", "04000"), edit("4000", `"4000"`), edit("29%", "29 %"), edit("2s", "2 s"), edit("false", "No"),
		edit("[rogue]", "rogue"), edit("{use: cucb, name: no,", "{<<: {use: cucb, name: other}, name: no,"),
	} {
		e, err := Parse("e.yaml", []byte(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		world, policy := e.Environments[0], e.Policies[0]
		share, _ := world.Budgets[0].At(100, []int{0, 1}) // 0.29 × 100 is below 29 in floating point
		least, _ := world.Budgets[0].At(2, []int{0, 1})
		got := fmt.Sprintln(world.Use, world.Horizon, share, least, e.Timeout, e.Bound, e.Seed, e.Replications, policy.Use, policy.Name, policy.With[0].Text)
		if got != "rogue 4000 29 1 2s false 1 10 cucb no first\n" {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestWrongExperimentsAreRefusedWithTheirLine(t *testing.T) {
	tuned := edit("with: {ties: first}", "tune: {a: [1, 2]}")
	bomb := "a: &a [x, x, x, x, x, x, x, x, x]\n"
	for level := 'b'; level < 'm'; level++ {
		bomb += fmt.Sprintf("%c: &%[1]c [%s]\n", level, strings.Repeat(fmt.Sprintf("*%c, ", level-1), 9))
	}
	for text, complaint := range map[string]string{
		"":                                   "e.yaml: the file is empty",
		"```yaml\n" + clean:                  "e.yaml:1: not valid YAML",
		clean + "seed: *s":                   "e.yaml:8: not valid YAML: unknown anchor",
		"- a":                                "e.yaml:1: an experiment must be made of",
		clean + "horizon: 5":                 "e.yaml:8: horizon is given twice; it is also on line 1",
		clean + "---\nseed: 2":               "e.yaml:9: a second document",
		clean + "burn_in: 4000":              "e.yaml:8: burn_in is 4000, which leaves none",
		clean + "seed:":                      "e.yaml:8: seed has no value",
		clean + "  - {name: x}":              "e.yaml:8: an entry needs exactly one of",
		clean + "  - command: python3 p.py":  "write it as a list: [python3, p.py]",
		clean + `  - {use: x, name: "a\nb"}`: "it must be one line of text",
		edit("  -", "\t-"):                   "e.yaml:7: this line is indented with a tab",
		edit("horizon: 4000\n", ""):          "has no horizon",
		edit("4000", "4.000"):                "e.yaml:1: horizon is \"4.000\"; it must be a whole number",
		edit("4000", "4,000"):                "it must be a whole number",
		edit("4000", "1e99"):                 "at most the limit of 10000000",
		edit("29%", "0.05"):                  "e.yaml:2: budget is \"0.05\"; it must be a count such as 20, or a share",
		edit("29%", "101%"):                  "at most 100%",
		edit("2s", "2"):                      "e.yaml:3: timeout is \"2\"; it must be a time with its unit",
		edit("[rogue]", "[rogue"):            "not valid YAML",
		bomb:                                 "passes the limit of 100000 values",
		tuned + "replications: 1":            "e.yaml:7: tune scores each replication",
		"a: &a [*a]":                         "nesting passes the limit",
		strings.Repeat("[", 99) + strings.Repeat("]", 99): "nesting passes the limit",
	} {
		if _, err := Parse("e.yaml", []byte(text)); !fault.IsInput(err) || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want %s", err, complaint)
		}
	}
}

func TestAnEnvironmentsOwnSizesGoBeforeTheExperiments(t *testing.T) {
	e, err := Parse("e.yaml", []byte("horizon: 9\nbudget: 2\nenvironments: [a, {use: b, horizon: 5}, {use: c, budget: 3}]"))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range [][2]int{{9, 2}, {5, 2}, {9, 3}} {
		entry := e.Environments[i]
		budget, _ := entry.Budgets[0].At(100, []int{0, 1})
		if got := [2]int{entry.Horizon, budget}; got != want {
			t.Errorf("%s has the horizon and budget %v, want %v", entry.Use, got, want)
		}
	}
}

// With four axes, combinations that shared their memory would overwrite each other.
func TestEveryCombinationOfTheAxesComesOnceAndInOrder(t *testing.T) {
	e, err := Parse("e.yaml", []byte(clean+"  - {use: p, tune: {d: [0, 1]}, sweep: {a: [0, 1], b: [0, 1], c: [0, 1]}}"))
	if err != nil {
		t.Fatal(err)
	}
	variants := e.Policies[1].Variants()
	if len(variants) != 16 {
		t.Fatalf("there are %d combinations", len(variants))
	}
	for i, variant := range variants {
		keys, values := "", ""
		for _, setting := range variant {
			keys += setting.Key
			values += setting.Text
		}
		if keys != "abcd" || values != fmt.Sprintf("%04b", i) {
			t.Errorf("combination %d sets %s to %s", i, keys, values)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(clean)
	f.Add("x: &x {use: a}\npolicies: [*x, {<<: *x, command: [a, b], files: [c]}]")
	f.Fuzz(func(t *testing.T, text string) {
		if e, err := Parse("e.yaml", []byte(text)); err != nil && (!fault.IsInput(err) || !strings.HasPrefix(err.Error(), "e.yaml")) {
			t.Errorf("an error that does not blame the file: %v", err)
		} else if err == nil && (e.Environments[0].Horizon < 1 || len(e.Environments[0].Budgets) < 1) {
			t.Errorf("accepted %+v", e)
		}
	})
}
