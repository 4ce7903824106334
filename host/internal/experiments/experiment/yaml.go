package experiment

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// node is a YAML node that knows its file.
type node struct {
	*yaml.Node
	file string
}

var (
	// Text pasted from a page brings no-break spaces, which YAML takes for letters.
	pastedSpace   = regexp.MustCompile("(?m)(^|[:,-])[ \u00a0]*\u00a0")
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
	syntaxError   = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)
)

func parseYAML(path, text string) (node, error) {
	text = pastedSpace.ReplaceAllStringFunc(text, func(s string) string { return strings.ReplaceAll(s, "\u00a0", " ") })
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var root node
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return node{}, explain(path, text, err)
		}
		if next := (node{document.Content[0], path}); root.Node != nil && !next.empty() {
			return node{}, next.place().Errorf("a second document starts here; a file holds one experiment")
		} else if !next.empty() {
			root = next
		}
	}
	if root.Node == nil {
		return node{}, fault.Place{File: path}.Errorf("the file is empty")
	}
	count := 0
	return root, root.measure(0, &count)
}

func explain(path, text string, err error) error {
	parts := syntaxError.FindStringSubmatch(err.Error())
	if parts == nil {
		return fault.Place{File: path}.Errorf("%w", err)
	}
	line, _ := strconv.Atoi(parts[1])
	if anchor := unknownAnchor.FindStringSubmatch(parts[2]); anchor != nil {
		before, _, _ := strings.Cut(text, "*"+anchor[1])
		line = strings.Count(before, "\n") + 1
	}
	line = max(line, 1) // the parser leaves out the first line's number
	for i, content := range strings.Split(text, "\n") {
		if i+1 >= line && i <= line && strings.HasPrefix(strings.TrimLeft(content, " "), "\t") {
			return fault.Place{File: path, Line: i + 1}.Errorf("this line is indented with a tab; YAML needs spaces")
		}
	}
	return fault.Place{File: path, Line: line}.Errorf("not valid YAML: %s", parts[2])
}

// measure walks the document with its aliases expanded, up to the limits.
func (n node) measure(depth int, count *int) error {
	if *count++; *count > limit.YAMLNodes {
		return n.place().Errorf("with its aliases expanded, the file passes the limit of %d values", limit.YAMLNodes)
	}
	if depth > limit.YAMLDepth {
		return n.place().Errorf("nesting passes the limit of %d levels", limit.YAMLDepth)
	}
	for i := range n.Content {
		if err := n.child(i).measure(depth+1, count); err != nil {
			return err
		}
	}
	return nil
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
		if lines[p.key.Value] = p.key.Line; p.key.ShortTag() != "!!merge" {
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
			lines[p.key.Value], pairs = p.key.Line, append(pairs, p)
		}
	}
	return pairs, nil
}

// field reads the value of one key.
type field struct {
	key  string
	read func(node) error
}

// fields reads a mapping whose keys must be among the fields.
func (n node) fields(what string, fields []field) error {
	pairs, err := n.pairs(what)
	if err != nil {
		return err
	}
	var keys []string
	for _, f := range fields {
		keys = append(keys, f.key)
	}
	for _, p := range pairs {
		i := slices.Index(keys, p.key.Value)
		if i < 0 {
			return p.key.place().Errorf("%s", fault.Unknown("key", p.key.Value, keys))
		}
		if err := fields[i].read(p.value); err != nil {
			return err
		}
	}
	return nil
}

// one is a field with a single value, which parse converts.
func one[T any](key string, to *T, parse func(spec.Scalar) (T, error)) field {
	return field{key, func(n node) error {
		s, err := n.scalar(key)
		if err == nil {
			*to, err = parse(s)
		}
		return err
	}}
}

// many is a field with a list of one or more values.
func many[T any](key string, to *[]T, parse func(spec.Scalar) (T, error)) field {
	return field{key, func(n node) error {
		items := n.items()
		if len(items) == 0 {
			return n.place().Errorf("%s is an empty list", key)
		}
		*to = make([]T, len(items))
		for i, item := range items {
			if err := one(key, &(*to)[i], parse).read(item); err != nil {
				return err
			}
		}
		return nil
	}}
}
