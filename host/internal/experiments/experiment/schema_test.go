package experiment

import (
	"bytes"
	"io"
	"math"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	pb "cobrah/proto/cobrah/v1"
)

func TestAnEntryIsHeldToItsOwnPluginsOptions(t *testing.T) {
	mine := &pb.About{Options: []*pb.Option{
		{
			Name: "rate", DefaultValue: &pb.Value{Kind: &pb.Value_Number{Number: 1}},
			Minimum: new(0.0), Maximum: new(math.Inf(1)),
		},
		{Name: "mode", DefaultValue: &pb.Value{Kind: &pb.Value_Text{Text: "a"}}, Choices: []string{"a", "b"}},
	}}
	policies := []Installed{{Name: "mine", About: mine}, {Name: "broken", Err: io.EOF}}
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema(policies, nil)))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema.json")

	for policy, valid := range map[string]bool{
		"not-yet-installed":                          true,
		"{use: mine, with: {rate: 1e300, mode: b}}":  true,
		"{use: mine, tune: {rate: [1, 2], mode: a}}": true,
		"{use: broken, with: {anything: 1}}":         true,
		"{use: mine, with: {rate: -1}}":              false,
		"{use: mine, with: {rate: [1, 2]}}":          false,
		"{use: mine, with: {rte: 1}}":                false,
		"{use: mine, sweep: {mode: [a, c]}}":         false,
		"{use: mine, command: [x]}":                  false,
		"{use: mine, horizon: 5}":                    false,
	} {
		var experiment any
		text := "environments: [{use: any, horizon: 5}]\npolicies: [" + policy + "]"
		if err := yaml.Unmarshal([]byte(text), &experiment); err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(experiment); (err == nil) != valid {
			t.Errorf("%s: %v", policy, err)
		}
	}
}
