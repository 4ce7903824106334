// Package schema makes the JSON Schema with which editors complete experiment files.
package schema

import (
	"context"
	_ "embed"
	"encoding/json"
	"maps"
	"math"

	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/options"
	pb "cobrah/proto/cobrah/v1"
)

// base lacks what depends on the installed plugins. Its definition "entry" holds
// the keys that both kinds of entry have.
//
//go:embed base.json
var base []byte

type object = map[string]any

// installed is a plugin that `use` can name.
type installed struct {
	name  string
	about *pb.About // nil if it does not start
}

// Make returns the schema. It leaves out the options of a plugin that does not start.
func Make(ctx context.Context, launcher *launch.Launcher) []byte {
	policies := describeAll(ctx, launcher, "policy")
	environments := describeAll(ctx, launcher, "environment")
	return build(policies, environments)
}

func describeAll(ctx context.Context, launcher *launch.Launcher, kind string) []installed {
	var plugins []installed
	for _, name := range catalog.Names(kind) {
		plugin := installed{name: name}
		if about, err := loader.Describe(ctx, launcher, kind, name); err == nil {
			plugin.about = about
		}
		plugins = append(plugins, plugin)
	}
	return plugins
}

func build(policies, environments []installed) []byte {
	var schema object
	if err := json.Unmarshal(base, &schema); err != nil {
		panic(err)
	}
	definitions := schema["definitions"].(object)
	commonKeys := definitions["entry"].(object)
	delete(definitions, "entry")

	policyKeys := maps.Clone(commonKeys)
	policyKeys["tune"] = object{
		"type":          "object",
		"minProperties": 1,
		"description":   "As sweep, but one row: each replication takes the values that did best on other replications.",
	}
	policyKeys["action"] = object{
		"type":        []string{"string", "integer"},
		"description": "The one kind of play that the policy gets, by name or number, where a problem has several.",
	}
	definitions["policy"] = entrySchema("policy", policyKeys, policies)

	environmentKeys := maps.Clone(commonKeys)
	environmentKeys["horizon"] = object{"$ref": "#/definitions/horizon"}
	environmentKeys["budget"] = object{"$ref": "#/definitions/budget"}
	definitions["environment"] = entrySchema("environment", environmentKeys, environments)

	data, err := json.MarshalIndent(schema, "", "  ")
	if err != nil {
		panic(err)
	}
	return append(data, '\n')
}

// entrySchema allows a plugin's bare name, or a mapping with the given keys and `use`.
func entrySchema(kind string, keys object, plugins []installed) object {
	oneSource := object{"oneOf": []object{requires("use"), requires("command"), requires("attach")}}
	rules := []object{oneSource}
	names := []string{}
	for _, plugin := range plugins {
		names = append(names, plugin.name)
		if plugin.about != nil {
			rules = append(rules, optionsRule(plugin))
		}
	}

	// Any name is valid, as a plugin may be installed later; editors offer the known ones.
	name := object{"type": "string", "examples": names, "description": "An installed or bundled " + kind + "."}
	keys["use"] = name
	mapping := object{"type": "object", "additionalProperties": false, "properties": keys, "allOf": rules}
	return object{"anyOf": []object{name, mapping}}
}

func requires(key string) object { return object{"required": []string{key}} }

// optionsRule says that an entry which uses the plugin may set only that plugin's options.
func optionsRule(plugin installed) object {
	usesPlugin := requires("use")
	usesPlugin["properties"] = object{"use": object{"const": plugin.name}}

	values := object{}
	lists := object{}
	for _, option := range plugin.about.Options {
		value := valueSchema(option)
		list := object{"type": "array", "minItems": 1, "items": value}
		values[option.Name] = value
		lists[option.Name] = object{"anyOf": []object{list, value}}
	}
	settings := object{"with": onlyKeys(values), "sweep": onlyKeys(lists), "tune": onlyKeys(lists)}
	return object{"if": usesPlugin, "then": object{"properties": settings}}
}

func onlyKeys(keys object) object { return object{"additionalProperties": false, "properties": keys} }

func valueSchema(option *pb.Option) object {
	value := object{
		"type":        options.TypeOf(option),
		"description": option.Help,
		"default":     options.Plain(option.DefaultValue),
	}
	if len(option.Choices) > 0 {
		value["enum"] = option.Choices
	}
	if isFinite(option.Minimum) {
		value["minimum"] = *option.Minimum
	}
	if isFinite(option.Maximum) {
		value["maximum"] = *option.Maximum
	}
	return value
}

// isFinite is true of a limit that is set, and that JSON can write.
func isFinite(limit *float64) bool {
	return limit != nil && !math.IsInf(*limit, 0) && !math.IsNaN(*limit)
}
