package experiment

import (
	_ "embed"
	"encoding/json"
	"maps"
	"math"

	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
)

// baseSchema is the part of the schema that does not depend on the installed plugins. Its definition "entry" holds
// the keys that the entries of both policies and environments have.
//
//go:embed schema.json
var baseSchema []byte

// object is an object of JSON.
type object = map[string]any

// Installed is a plugin that `use` can name.
type Installed struct {
	Name  string
	About *pb.About
	Err   error // why the plugin does not start, in which case About says nothing
}

// Schema returns the JSON Schema with which editors complete experiment files.
// It allows any options for a plugin that does not start.
func Schema(policies, environments []Installed) []byte {
	var schema object
	if err := json.Unmarshal(baseSchema, &schema); err != nil {
		panic(err)
	}
	definitions := schema["definitions"].(object)
	commonKeys := definitions["entry"].(object)
	delete(definitions, "entry")
	sweep := object{
		"type":          "object",
		"minProperties": 1,
		"description":   "A list of values for each of some options. Each combination gets a row.",
	}

	policyKeys := maps.Clone(commonKeys)
	policyKeys["action"] = object{
		"type":        []string{"string", "integer"},
		"description": "The one kind of play that the policy gets, by name or number, where a problem has several.",
	}
	policyKeys["budget"] = object{
		"allOf":       []object{{"$ref": "#/definitions/oneBudget"}},
		"description": "Holds the policy to less than the problem's budget: a count, or a share of the arms.",
	}
	definitions["historyPolicy"] = entrySchema("policy", maps.Clone(policyKeys), policies)

	policyKeys["sweep"] = sweep
	policyKeys["tune"] = object{
		"type":          "object",
		"minProperties": 1,
		"description":   "As sweep, but one row: each replication takes the values that did best on other replications.",
	}
	policyKeys["train"] = object{"$ref": "#/definitions/train"}
	definitions["policy"] = entrySchema("policy", policyKeys, policies)

	environmentKeys := maps.Clone(commonKeys)
	environmentKeys["sweep"] = sweep
	environmentKeys["history"] = object{"$ref": "#/definitions/history"}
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
func entrySchema(kind string, keys object, plugins []Installed) object {
	oneSource := object{"oneOf": []object{requires("use"), requires("command"), requires("attach")}}
	rules := []object{oneSource}
	names := []string{}
	for _, plugin := range plugins {
		names = append(names, plugin.Name)
		if plugin.Err == nil {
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

// optionsRule is the rule that an entry which uses the plugin may set only that plugin's options.
func optionsRule(plugin Installed) object {
	usesPlugin := requires("use")
	usesPlugin["properties"] = object{"use": object{"const": plugin.Name}}

	values := object{}
	lists := object{}
	for _, option := range plugin.About.Options {
		value := valueSchema(option)
		list := object{"type": "array", "minItems": 1, "items": value}
		values[option.Name] = value
		lists[option.Name] = object{"anyOf": []object{list, value}}
	}
	settings := object{"with": onlyKeys(values), "sweep": onlyKeys(lists), "tune": onlyKeys(lists)}
	return object{"if": usesPlugin, "then": object{"properties": settings}}
}

func onlyKeys(keys object) object { return object{"additionalProperties": false, "properties": keys} }

// valueSchema describes the values that an option takes.
func valueSchema(option *pb.Option) object {
	value := object{
		"type":        spec.OptionType(option),
		"description": option.Help,
		"default":     spec.PlainValue(option.DefaultValue),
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

// isFinite reports whether an option's minimum or maximum is set, and is a number that JSON can write.
func isFinite(limit *float64) bool {
	return limit != nil && !math.IsInf(*limit, 0) && !math.IsNaN(*limit)
}
