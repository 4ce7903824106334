package experiment

// This file writes an experiment as a file again, for its report to offer.

import (
	"bytes"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/experiments/measure"
	"cobrah/internal/limit"
)

// Text returns one file for the experiment and the policies that were added to it. It has the keys that the user
// wrote, without comments and with aliases expanded. It is empty if that would pass the limit on a file's size.
func (e *Experiment) Text() string {
	room := limit.ExperimentBytes
	root := e.root.expanded(&room)
	if room < 0 {
		return ""
	}
	policies := &yaml.Node{Kind: yaml.SequenceNode}
	if listed := take(root, "policies"); listed != nil && !(node{Node: listed}).isNull() {
		for _, item := range (node{Node: listed}).items() {
			policies.Content = append(policies.Content, item.Node)
		}
	}
	for _, entry := range e.Policies {
		if entry.Added {
			policies.Content = append(policies.Content, entry.asAdded(e.dir))
		}
	}
	put(root, "policies", policies)
	return format(root)
}

// Revise returns a result of [Experiment.Text] with the given measures in place of its own, and with each other value
// as edit returns it.
func Revise(text string, set measure.Set, edit func(value string) string) (string, error) {
	root, err := parseYAML("", text)
	if err != nil {
		return "", err
	}
	take(root.Node, "measures")
	take(root.Node, "rank_by")
	editValues(root.Node, edit)

	measures := &yaml.Node{Kind: yaml.MappingNode}
	for _, d := range set.Measures {
		definition := &yaml.Node{}
		err := definition.Encode(struct {
			Of, Over, By, Across, Better string  `yaml:",omitempty"`
			Discount                     float64 `yaml:",omitempty"`
		}{d.Of, d.Over, d.By, d.Across, d.Better, d.Discount})
		if err != nil {
			return "", err
		}
		put(measures, d.Name, definition)
	}
	put(root.Node, "measures", measures)
	put(root.Node, "rank_by", scalarOf(set.RankBy))
	return format(root.Node), nil
}

// expanded returns a copy of the node without comments, aliases and merges. It takes the bytes of its values from room.
func (n node) expanded(room *int) *yaml.Node {
	*room -= len(n.Value)
	plain := &yaml.Node{Kind: n.Kind, Tag: n.Tag, Value: n.Value}
	switch n.Kind {
	case yaml.SequenceNode:
		for _, item := range n.items() {
			plain.Content = append(plain.Content, item.expanded(room))
		}
	case yaml.MappingNode:
		pairs, _ := n.pairs("") // which reading the experiment has checked
		for _, p := range pairs {
			plain.Content = append(plain.Content, p.key.expanded(room), p.value.expanded(room))
		}
	}
	return plain
}

// asAdded writes a policy from the command line as an entry of an experiment file in dir.
func (e *Entry) asAdded(dir string) *yaml.Node {
	command := &yaml.Node{Kind: yaml.SequenceNode}
	for i, word := range e.Command {
		isPath := i > 0 || filepath.Base(word) != word // a program's bare name is looked up on PATH
		if isPath && e.Dir != dir && !filepath.IsAbs(word) && e.HasFile(word) {
			word = e.pathFrom(dir, word)
		}
		command.Content = append(command.Content, scalarOf(word))
	}
	tune := &yaml.Node{Kind: yaml.MappingNode}
	for _, axis := range e.Tune {
		values := &yaml.Node{Kind: yaml.SequenceNode}
		for _, value := range axis.Values {
			values.Content = append(values.Content, scalarOf(value.Text))
		}
		put(tune, axis.Key, values)
	}

	entry := &yaml.Node{Kind: yaml.MappingNode}
	put(entry, "name", scalarOf(e.Name))
	put(entry, "use", scalarOf(e.Use))
	put(entry, "command", command)
	put(entry, "tune", tune)
	put(entry, "action", scalarOf(e.Action))
	return entry
}

// pathFrom returns the path from dir to a file of the entry's. It is absolute unless dir lies within the entry's
// folder, since a relative path could otherwise spell out the folders above.
func (e *Entry) pathFrom(dir, name string) string {
	below, _ := filepath.Rel(e.Dir, dir)
	path, err := filepath.Rel(dir, e.Path(name))
	switch {
	case err != nil || !filepath.IsLocal(below):
		return e.Path(name)
	case filepath.IsLocal(path):
		return "./" + filepath.ToSlash(path)
	}
	return filepath.ToSlash(path)
}

// scalarOf returns a value that has quotes only if it needs them. A key decides its value's type, so 1 needs none.
func scalarOf(text string) *yaml.Node {
	scalar := &yaml.Node{Kind: yaml.ScalarNode, Value: text}
	if (node{Node: scalar}).isNull() {
		scalar.Tag = "!!str"
	}
	return scalar
}

// put adds a key to a mapping, unless its value is empty.
func put(mapping *yaml.Node, key string, value *yaml.Node) {
	if value.Value != "" || value.Content != nil {
		mapping.Content = append(mapping.Content, scalarOf(key), value)
	}
}

// take removes a key from a mapping, and returns its value or nil.
func take(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			value := mapping.Content[i+1]
			mapping.Content = slices.Delete(mapping.Content, i, i+2)
			return value
		}
	}
	return nil
}

func editValues(n *yaml.Node, edit func(string) string) {
	if n.Kind == yaml.ScalarNode {
		n.Value = edit(n.Value)
	}
	for i, child := range n.Content {
		if isKey := n.Kind == yaml.MappingNode && i%2 == 0; !isKey {
			editValues(child, edit)
		}
	}
}

// format sets an experiment as the presets are set, with a line for each key, entry and measure.
func format(root *yaml.Node) string {
	for i := 0; i+1 < len(root.Content); i += 2 {
		key, value := root.Content[i], root.Content[i+1]
		value.Style = yaml.FlowStyle
		if slices.Contains([]string{"environments", "policies", "measures"}, key.Value) {
			value.Style = 0
			for _, line := range value.Content {
				line.Style = yaml.FlowStyle
			}
		}
	}
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if encoder.Encode(root) != nil || text.Len() > limit.ExperimentBytes {
		return ""
	}
	return text.String()
}
