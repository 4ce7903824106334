package experiment

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

var (
	// Text pasted from a page brings no-break spaces, which YAML takes for letters.
	pastedSpace   = regexp.MustCompile("(?m)(^|[:,-])[ \u00a0]*\u00a0")
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
	syntaxError   = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)
)

// parseYAML returns the root of the one document in a file.
func parseYAML(path, text string) (node, error) {
	text = pastedSpace.ReplaceAllStringFunc(text, func(s string) string { return strings.ReplaceAll(s, "\u00a0", " ") })
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var root node
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return node{}, explainSyntax(path, text, err)
		}
		next := node{Node: document.Content[0], file: path}
		if next.isNull() {
			continue
		}
		if root.Node != nil {
			return node{}, next.place().Errorf("a second document starts here; a file holds one experiment")
		}
		root = next
	}
	if root.Node == nil {
		return node{}, fault.Place{File: path}.Errorf("the file is empty")
	}
	count := 0
	return root, root.checkSize(0, &count)
}

// explainSyntax gives the parser's error the line that caused it.
func explainSyntax(path, text string, err error) error {
	parts := syntaxError.FindStringSubmatch(err.Error())
	if parts == nil {
		return fault.Place{File: path}.Errorf("%w", err)
	}
	line, _ := strconv.Atoi(parts[1])
	problem := parts[2]
	if anchor := unknownAnchor.FindStringSubmatch(problem); anchor != nil {
		before, _, _ := strings.Cut(text, "*"+anchor[1])
		line = strings.Count(before, "\n") + 1
	}
	line = max(line, 1) // the parser leaves out the first line's number

	// For a tab, the parser may name the line before.
	lines := strings.Split(text, "\n")
	for number := line; number <= min(line+1, len(lines)); number++ {
		if strings.HasPrefix(strings.TrimLeft(lines[number-1], " "), "\t") {
			return fault.Place{File: path, Line: number}.Errorf("this line is indented with a tab; YAML needs spaces")
		}
	}
	return fault.Place{File: path, Line: line}.Errorf("not valid YAML: %s", problem)
}

// checkSize refuses a document that is too deep or too large once its aliases are expanded.
// count is the number of nodes visited so far.
func (n node) checkSize(depth int, count *int) error {
	*count++
	if *count > limit.YAMLNodes {
		return n.place().Errorf("with its aliases expanded, the file passes the limit of %d values", limit.YAMLNodes)
	}
	if depth > limit.YAMLDepth {
		return n.place().Errorf("nesting passes the limit of %d levels", limit.YAMLDepth)
	}
	for i := range n.Content {
		if err := n.child(i).checkSize(depth+1, count); err != nil {
			return err
		}
	}
	return nil
}

// node is a YAML node that knows its file.
type node struct {
	*yaml.Node
	file string
}

func (n node) place() fault.Place { return fault.Place{File: n.file, Line: n.Line} }

func (n node) isNull() bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

// child returns the node at an index of a list or a mapping, or the node that an alias there stands for.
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

// scalar returns the node as a single value. name is what an error calls the value.
func (n node) scalar(name string) (spec.Scalar, error) {
	if n.Kind != yaml.ScalarNode {
		return spec.Scalar{}, n.place().Errorf("%s must be a single value", name)
	}
	if n.isNull() {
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
