package table

import (
	"strings"
	"testing"
)

func TestAColumnOneSlipFromAWantedOneGetsAWarning(t *testing.T) {
	layout := Layout{
		Required: []string{"id", "outcome", "to_0"},
		Optional: []string{"count", "theta_min"},
		Series:   "to_",
	}
	for further, want := range map[string]string{
		"counts":    `f:1: the column "counts" is not read, and its name is one slip from "count". If it is meant`,
		"Cont":      `from "count"`,
		"coumt":     `from "count"`,
		"conut":     `from "count"`,
		"count2":    `from "count"`,
		"theta.min": `from "theta_min"`,
		"t0_2":      `from "to_2"`,
		"outcomes":  `from "outcome". The file has that too`,

		"Count,Theta Min":         "",
		"country,note,,Unnamed":   "",
		"pid,x,outcome2,outcome3": "",
	} {
		for _, layout.Others = range []bool{false, true} {
			table := &Table{Path: "f"}
			if err := table.parse([]byte("id,outcome,to_0,to_1,"+further+"\n"), layout); err != nil {
				t.Fatal(err)
			}
			said := strings.Join(table.Warnings, "\n")
			if !strings.Contains(said, want) || want == "" && said != "" {
				t.Errorf("%s: got %q, want %q", further, said, want)
			}
		}
	}
}
