//go:build unix

package e2e

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// blocks returns a page's code blocks in one language.
func (s *space) blocks(page, language string) (blocks []string) {
	block := regexp.MustCompile("(?s)```" + language + "\n(.*?)```")
	for _, match := range block.FindAllStringSubmatch(s.read(filepath.Join(root, page)), -1) {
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
	for _, wrong := range []string{
		"sede: 1\n" + small("cucb"),
		small("{use: cobrah-sb, with: {radius: wide}}"),
		small("{name: x}"),
		small("{use: cucb, budget: 2}"),
	} {
		s.run(2, "out", wrong)
		if validate(wrong) == nil {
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

// localLink matches a link to a file of the repository, a heading in one, or a heading on the same page.
var localLink = regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)

func TestTheDocsLinksLeadSomewhere(t *testing.T) {
	s := newSpace(t)
	pages, _ := filepath.Glob(filepath.Join(root, "docs/*.md"))
	topPages, _ := filepath.Glob(filepath.Join(root, "*.md"))
	for _, page := range append(pages, topPages...) {
		for _, link := range localLink.FindAllStringSubmatch(s.read(page), -1) {
			file, anchor := link[1], link[2]
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			text := s.read(target)
			if anchor != "" && !hasHeading(text, anchor) {
				t.Errorf("%s: no heading for %s", page, link[0])
			}
		}
	}
}

var notInAnchor = regexp.MustCompile(`[^\w\n# -]`)

// hasHeading spells the whole text as anchors are spelt, so that "## A b!" becomes "##-a-b".
func hasHeading(text, anchor string) bool {
	text = notInAnchor.ReplaceAllString(strings.ToLower(text), "")
	text = strings.ReplaceAll(text, " ", "-")
	return strings.Contains(text, "#-"+anchor+"\n")
}
