package experiment

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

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
			return node{}, explain(path, text, err)
		}
		next := node{Node: document.Content[0], file: path}
		if next.empty() {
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
	return root, root.measure(0, &count)
}

// explain gives the parser's error the line that caused it.
func explain(path, text string, err error) error {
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

// measure walks the document with its aliases expanded, up to the limits.
func (n node) measure(depth int, count *int) error {
	*count++
	if *count > limit.YAMLNodes {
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
