package experiment

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/experiments/measure"
)

const beforeMeasures = "horizon: 9\nbudget: 1\nenvironments: [rogue]\n"

func TestAWrongMeasureIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"measures:\n  a: {of: rewrd}":                            `e.yaml:5: of: unknown value "rewrd"; did you mean "reward"?`,
		"measures:\n  a: {of: policy.}":                          `e.yaml:5: of: unknown value "policy."`,
		"measures:\n  a: {over: sum}":                            "e.yaml:5: the measure a has no `of`",
		"measures:\n  a: reward":                                 "e.yaml:5: the measure a must be made of",
		"measures:\n  a:\n    of: wait\n    acros: max":          `e.yaml:7: unknown key "acros"`,
		"measures:\n  a:\n    of: wait\n    over: max":           "e.yaml:7: the measure a: wait has a number for each arm",
		"measures:\n  a: {of: plays, discount: 0.5}":             "and not discount",
		"measures:\n  a: {of: reward, by: group}":                "and not by",
		"measures:\n  a: {of: policy.x, across: min}":            "and not across",
		"measures:\n  a: {of: reward, discount: 0.5, over: sum}": "both over and discount",
		"measures:\n  a: {of: reward, discount: 0}":              "above 0 and at most 1",
		"measures:\n  a: {of: reward, discount: 95}":             "above 0 and at most 1",
		"measures:\n  a: {of: reward, better: less}":             `better: unknown value "less"`,
		"measures:\n  Gini: {of: plays}":                         "e.yaml:5: the measure Gini: the results already have a column gini",
		"measures:\n  a: {of: plays}\n  A: {of: wait}":           "e.yaml:6: the measure A: the results already have a column a",
		"measures:\n  a_ci: {of: plays}":                         "an interval's column",
		"measures:\n  policy.x: {of: plays}":                     "a name starts with a letter",
		"rank_by: wrst\nmeasures:\n  worst: {of: plays}":         `e.yaml:4: rank_by: unknown measure "wrst"; did you mean "worst"?`,
	} {
		if _, err := Parse("e.yaml", []byte(beforeMeasures+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestTheSchemaAndTheReaderTakeTheSameMeasures(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema(nil, nil)))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema.json")

	keys := []string{"", "discount: 1", "discount: 0", "by: group", "better: lower", "over: sum, discount: 0.5"}
	for _, word := range slices.Concat(measure.Overs, measure.Acrosses) {
		keys = append(keys, "over: "+word, "across: "+word)
	}
	for _, source := range append([]string{"regret"}, measure.Sources...) {
		for _, key := range keys {
			text := fmt.Sprintf("%smeasures: {a: {of: %s, %s}}", beforeMeasures, source, key)
			var parsed any
			if err := yaml.Unmarshal([]byte(text), &parsed); err != nil {
				t.Fatal(err)
			}
			e, readErr := Parse("e.yaml", []byte(text))
			if schemaErr := schema.Validate(parsed); (readErr == nil) != (schemaErr == nil) || e != nil && !e.Sound() {
				t.Errorf("of: %s, %s: the reader says %v, and the schema %v", source, key, readErr, schemaErr)
			}
		}
	}
}
