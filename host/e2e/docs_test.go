//go:build unix

package e2e

import (
	"cmp"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// blocks returns a page's code blocks in one language.
func (s *space) blocks(page, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(s.read(filepath.Join(root, page)), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func TestTheSchemaAgreesWithTheReader(t *testing.T) {
	s := newSpace(t)
	text, _ := s.exits(0, "cobrah", "schema")
	s.write("schema.json", text)
	schema, err := jsonschema.NewCompiler().Compile(s.path("schema.json"))
	s.must(err)
	validate := func(experiment string) error {
		var document any
		s.must(yaml.Unmarshal([]byte(experiment), &document))
		return schema.Validate(document)
	}
	presets, _ := filepath.Glob(filepath.Join(root, "experiments/*.yaml"))
	for _, preset := range presets {
		s.must(validate(s.read(preset)))
	}
	s.must(validate(s.blocks("docs/experiments.md", "yaml")[0]))
	for _, wrong := range []string{"sede: 1\n" + small("cucb"), small("{use: cobrah-sb, with: {radius: wide}}"), small("{name: x}"), small("{use: cucb, budget: 2}")} {
		if s.run(2, "out", wrong); validate(wrong) == nil {
			t.Errorf("the schema allows:\n%s", wrong)
		}
	}
	// The reader lists its keys when it meets another.
	for _, unknown := range []string{"zzz: 1", "environments: [{zzz: 1}]"} {
		keys := regexp.MustCompile(`\(known: (.*)\)`).FindStringSubmatch(s.run(2, "out", unknown))[1]
		for key := range strings.SplitSeq(keys, ", ") {
			s.contains(text, `"`+key+`": {`)
			s.contains(s.read(filepath.Join(root, "docs/experiments.md")), "`"+key+"`")
		}
	}
}

func TestTheDocsNameEveryOption(t *testing.T) {
	s := newSpace(t)
	list, _ := s.exits(0, "cobrah", "list")
	docs := s.read(filepath.Join(root, "docs/algorithms.md")) + s.read(filepath.Join(root, "docs/environments.md")) + s.read(filepath.Join(root, "docs/markov.md"))
	options := regexp.MustCompile(`(?m)^    (\w+) `).FindAllStringSubmatch(list, -1)
	for _, option := range options {
		s.contains(docs, "`"+option[1])
	}
	if len(options) < 20 {
		t.Errorf("only %d options in:\n%s", len(options), list)
	}
}

func TestTheDocsLinksLeadSomewhere(t *testing.T) {
	s := newSpace(t)
	pages, _ := filepath.Glob(filepath.Join(root, "docs/*.md"))
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(s.read(page), -1) {
			text := s.read(filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page))))
			anchors := regexp.MustCompile(`[^\w\n# -]`).ReplaceAllString(strings.ToLower(text), "")
			if link[2] != "" && !strings.Contains(strings.ReplaceAll(anchors, " ", "-"), "#-"+link[2]+"\n") {
				t.Errorf("%s: no heading for %s", page, link[0])
			}
		}
	}
}
