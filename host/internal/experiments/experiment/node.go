package experiment

import (
	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

// node is a YAML node that knows its file.
type node struct {
	*yaml.Node
	file string
}

func (n node) place() fault.Place { return fault.Place{File: n.file, Line: n.Line} }

func (n node) empty() bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

func (n node) child(i int) node {
	child := n.Content[i]
	if child.Kind == yaml.AliasNode {
		child = child.Alias
	}
	return node{child, n.file}
}

// items returns a list's items; anything else is a list of one.
func (n node) items() (items []node) {
	if n.Kind != yaml.SequenceNode {
		return []node{n}
	}
	for i := range n.Content {
		items = append(items, n.child(i))
	}
	return items
}

func (n node) scalar(name string) (spec.Scalar, error) {
	if n.Kind != yaml.ScalarNode {
		return spec.Scalar{}, n.place().Errorf("%s must be a single value", name)
	}
	if n.empty() {
		return spec.Scalar{}, n.place().Errorf("%s has no value", name)
	}
	return spec.Scalar{Place: n.place(), Name: name, Text: n.Value}, nil
}

type pair struct{ key, value node }

// pairs returns a mapping's entries, with those merged in by `<<` after its own.
func (n node) pairs(what string) (pairs []pair, err error) {
	if n.Kind != yaml.MappingNode {
		return nil, n.place().Errorf("%s must be made of `key: value` lines", what)
	}
	var merged []pair
	lines := map[string]int{}
	for i := 0; i < len(n.Content); i += 2 {
		p := pair{n.child(i), n.child(i + 1)}
		if line, ok := lines[p.key.Value]; ok {
			return nil, p.key.place().Errorf("%s is given twice; it is also on line %d", p.key.Value, line)
		}
		lines[p.key.Value] = p.key.Line
		if p.key.ShortTag() != "!!merge" {
			pairs = append(pairs, p)
			continue
		}
		for _, source := range p.value.items() {
			more, err := source.pairs("what << merges")
			if err != nil {
				return nil, err
			}
			merged = append(merged, more...)
		}
	}
	for _, p := range merged {
		if _, ok := lines[p.key.Value]; !ok {
			lines[p.key.Value] = p.key.Line
			pairs = append(pairs, p)
		}
	}
	return pairs, nil
}

// valueOf returns a mapping's value for a key, or else the node itself.
func (n node) valueOf(key string) node {
	pairs, _ := n.pairs("")
	for _, p := range pairs {
		if p.key.Value == key {
			return p.value
		}
	}
	return n
}
