// Package schema makes the JSON Schema with which editors complete experiment files.
package schema

import (
	"context"
	_ "embed"
	"encoding/json"
	"maps"
	"math"

	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	pb "cobrah/proto/cobrah/v1"
)

// base lacks what depends on the installed plugins. Its definition "entry" holds
// the keys that both kinds of entry have.
//
//go:embed base.json
var base []byte

type object = map[string]any

// Make returns the schema. It leaves out the options of a plugin that does not start.
func Make(ctx context.Context, launcher *launch.Launcher) []byte {
	var schema object
	if err := json.Unmarshal(base, &schema); err != nil {
		panic(err)
	}
	definitions := schema["definitions"].(object)
	for _, kind := range []string{"policy", "environment"} {
		names, properties := handle.Names(kind), maps.Clone(definitions["entry"].(object))
		// Any name is valid, as a plugin may be installed later; editors offer the known ones.
		use := object{"type": "string", "examples": append([]string{}, names...), "description": "An installed or bundled " + kind + "."}
		if properties["use"] = use; kind == "environment" {
			properties["horizon"], properties["budget"] = object{"$ref": "#/definitions/horizon"}, object{"$ref": "#/definitions/budget"}
		} else {
			properties["tune"] = object{"type": "object", "minProperties": 1, "description": "As sweep, but one row: each replication takes the values that did best on other replications."}
		}
		rules := []object{{"oneOf": []object{{"required": []string{"use"}}, {"required": []string{"command"}}, {"required": []string{"attach"}}}}}
		for _, name := range names {
			if about, err := handle.Describe(ctx, launcher, kind, name); err == nil {
				rules = append(rules, object{
					"if":   object{"required": []string{"use"}, "properties": object{"use": object{"const": name}}},
					"then": object{"properties": object{"with": options(about, false), "sweep": options(about, true), "tune": options(about, true)}},
				})
			}
		}
		definitions[kind] = object{"anyOf": []object{use, {"type": "object", "additionalProperties": false, "properties": properties, "allOf": rules}}}
	}
	delete(definitions, "entry")
	data, err := json.MarshalIndent(schema, "", "  ")
	if err != nil {
		panic(err)
	}
	return append(data, '\n')
}

func options(about *pb.About, lists bool) object {
	properties := object{}
	for _, option := range about.Options {
		property := object{"type": handle.TypeOf(option), "description": option.Help, "default": handle.Plain(option.DefaultValue)}
		if len(option.Choices) > 0 {
			property["enum"] = option.Choices
		}
		for key, limit := range map[string]*float64{"minimum": option.Minimum, "maximum": option.Maximum} {
			if limit != nil && math.Abs(*limit) <= math.MaxFloat64 {
				property[key] = *limit
			}
		}
		if properties[option.Name] = property; lists {
			properties[option.Name] = object{"anyOf": []object{{"type": "array", "minItems": 1, "items": property}, property}}
		}
	}
	return object{"additionalProperties": false, "properties": properties}
}
