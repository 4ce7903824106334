//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// blocks returns a page's code blocks in one language.
func (s *space) blocks(page, language string) (blocks []string) {
	block := regexp.MustCompile("(?s)( *)```" + language + "(\n.*?)```")
	for _, match := range block.FindAllStringSubmatch(s.read(filepath.Join(root, page)), -1) {
		indent, text := match[1], match[2] // a block within a numbered step is indented
		blocks = append(blocks, strings.ReplaceAll(text, "\n"+indent, "\n")[1:])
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
	s.must(validate(s.blocks("docs/reference/experiments.md", "yaml")[0]))
	s.must(validate(small("{command: [pupil], budget: 2, train: {rounds: [5, 9]}}") + "history: {rounds: 2, policy: cucb}"))
	for _, wrong := range []string{
		"sede: 1\n" + small("cucb"),
		small("{use: cobrah-sb, with: {radius: wide}}"),
		small("{name: x}"),
		small("{use: cucb, horizon: 2}"),
		small("{command: [pupil], train: {once: true}}"),
		small("cucb") + "history: {rounds: 2, policy: {use: cucb, tune: {exploration: [1, 2]}}}",
	} {
		s.run(2, "out", wrong)
		if validate(wrong) == nil {
			t.Errorf("the schema allows:\n%s", wrong)
		}
	}
	// The reader lists its keys when it meets another.
	for _, unknown := range []string{"zzz: 1", "environments: [{zzz: 1}]", "policies: [{zzz: 1}]"} {
		keys := regexp.MustCompile(`\(known: (.*)\)`).FindStringSubmatch(s.run(2, "out", unknown))[1]
		for key := range strings.SplitSeq(keys, ", ") {
			s.contains(text, `"`+key+`": {`)
			s.contains(s.read(filepath.Join(root, "docs/reference/experiments.md")), "`"+key+"`")
		}
	}
}

// localLink matches a link to a file of the repository, a heading in one, or a heading on the same page.
var localLink = regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)

// pages returns the path of every page of the manual, and of those at the top of the repository.
func pages() (paths []string) {
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/*/*.md", "testdata/*/*.md"} {
		found, _ := filepath.Glob(filepath.Join(root, pattern))
		paths = append(paths, found...)
	}
	return paths
}

func TestTheDocsLinksLeadSomewhere(t *testing.T) {
	s := newSpace(t)
	for _, page := range pages() {
		for _, link := range localLink.FindAllStringSubmatch(s.read(page), -1) {
			file, anchor := link[1], link[2]
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: no file for %s", page, link[0])
			} else if anchor != "" && !hasHeading(s.read(target), anchor) {
				t.Errorf("%s: no heading for %s", page, link[0])
			}
		}
	}
}

func TestTheIndexLeadsToEveryPage(t *testing.T) {
	s := newSpace(t)
	docs := filepath.Join(root, "docs")
	index := s.read(filepath.Join(docs, "README.md"))
	for _, page := range pages() {
		if name, _ := filepath.Rel(docs, page); filepath.IsLocal(name) && name != "README.md" {
			s.contains(index, "]("+name+")")
		}
	}
}

func TestThePagesThatTheSourceNamesExist(t *testing.T) {
	s := newSpace(t)
	named, _ := s.exits(0, "grep", "-rIoE", `docs/[a-z/-]+\.md`, root,
		"--exclude-dir=.git", "--exclude-dir=.tools", "--exclude-dir=bin", "--exclude-dir=dist", "--exclude-dir=node_modules")
	for line := range strings.Lines(named) {
		file, page, _ := strings.Cut(strings.TrimSpace(line), ":docs/")
		if _, err := os.Stat(filepath.Join(root, "docs", page)); err != nil {
			t.Errorf("%s names docs/%s", file, page)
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
