//go:build unix

package e2e

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// This file holds that the advice in a message of recommend, evaluate or fit works when it is followed.
// The cases are in advice_cases_test.go.

// adviceCase is an input that draws a message, and the ways of following that message's advice.
type adviceCase struct {
	says        string // a piece of the message, which names the case
	log, roster string // the contents of log.csv and roster.csv
	other       string // the contents of other.csv
	prepare     string // a line of shell that is run first
	command     string // a line of shell, after "cobrah"
	remedies    []remedy
}

// remedy is one way of following a message. After it, the command must succeed without that message.
type remedy struct {
	// after is the words of the message after which it gives a flag whole. That flag is cut from the message and
	// handed to the shell as it stands. If the message lists several values, each is tried.
	after string
	// add is flags that the message names, and whose values it leaves to the user. drop is flags that it says to
	// leave out.
	add, drop string
	prepare   string // a line of shell that is run first

	// reads has a piece of the output that shows the promised reading, for each value that is tried.
	reads []string
	// asIf has pairs of texts. If the second of each pair stands for the first in the files,
	// the command must print the same table without the advice as it does with the advice.
	asIf []string
}

// adviceTrial is what came of a case.
type adviceTrial struct {
	message  string
	table    string   // that the command printed along with the message, if any
	commands []string // that were run
}

func TestAdviceWorksWhenFollowed(t *testing.T) {
	t.Parallel()
	var trials []*adviceTrial
	var lock sync.Mutex
	t.Run("cases", func(t *testing.T) {
		for _, c := range adviceCases() {
			t.Run(c.says, func(t *testing.T) {
				s := newSpace(t)
				trial := c.provoke(s)
				lock.Lock()
				trials = append(trials, trial)
				lock.Unlock()
				for _, r := range c.remedies {
					c.follow(s, r, trial)
				}
			})
		}
	})

	t.Run("every message has a case", func(t *testing.T) {
		texts := textsWithFlags(t)
		for _, text := range texts {
			isExempt := func(piece string) bool { return strings.Contains(text.format, piece) }
			if !slices.ContainsFunc(notAdvice, isExempt) {
				text.requireTrial(t, trials)
			}
		}
		for _, piece := range notAdvice {
			if !slices.ContainsFunc(texts, func(text sourceText) bool { return strings.Contains(text.format, piece) }) {
				t.Errorf("notAdvice has %q, which is in no message", piece)
			}
		}
	})
}

// writeFiles writes the case's files, with some texts replaced.
func (c adviceCase) writeFiles(s *space, oldAndNew ...string) {
	for name, content := range map[string]string{"log.csv": c.log, "roster.csv": c.roster, "other.csv": c.other} {
		if content != "" {
			s.write(name, strings.NewReplacer(oldAndNew...).Replace(content))
		}
	}
}

// provoke runs the case's command, which must draw the message, as a note, a warning or an error about its input.
func (c adviceCase) provoke(s *space) *adviceTrial {
	c.writeFiles(s)
	if c.prepare != "" {
		s.exits(0, "sh", "-c", c.prepare)
	}
	table, said := s.exits(0, "sh", "-c", "cobrah "+c.command+" || test $? = 2")
	for line := range strings.Lines(said) {
		if strings.Contains(line, c.says) {
			return &adviceTrial{message: strings.TrimSpace(line), table: table, commands: []string{c.command}}
		}
	}
	s.Fatalf("the message is not in:\n%s", said)
	return nil
}

var flagName = regexp.MustCompile(`--[a-z][a-z-]*`)

// follow tries a remedy. It adds the commands that it runs to the trial.
func (c adviceCase) follow(s *space, r remedy, trial *adviceTrial) {
	message := trial.message
	for _, flag := range flagName.FindAllString(r.add+" "+r.drop, -1) {
		if !strings.Contains(message, flag) {
			s.Errorf("%s is not named in: %s", flag, message)
		}
	}
	offers := []string{""}
	if r.after != "" {
		offers = flagsOffered(message, r.after)
	}
	if offers == nil || len(r.reads) != len(offers) && (r.asIf == nil || len(offers) > 1) {
		s.Fatalf("after %q the message offers %q, and the case expects the readings %q: %s",
			r.after, offers, r.reads, message)
	}
	if r.prepare != "" {
		s.exits(0, "sh", "-c", r.prepare)
	}

	for i, offer := range offers {
		command := fmt.Sprintf("cobrah %s %s %s", strings.Replace(c.command, r.drop, "", 1), offer, r.add)
		trial.commands = append(trial.commands, r.prepare, command)
		table, said := s.exits(0, "sh", "-c", command)
		if strings.Contains(said, c.says) {
			s.Errorf("%s: the message is still there:\n%s", command, said)
		}
		if r.reads != nil && !strings.Contains(said+table, r.reads[i]) {
			s.Errorf("%s: %q is not in:\n%s%s", command, r.reads[i], said, table)
		}
		if r.asIf == nil {
			continue
		}

		c.writeFiles(s, r.asIf...)
		want, _ := s.exits(0, "sh", "-c", "cobrah "+c.command)
		c.writeFiles(s)
		if table != want {
			s.Errorf("%s prints\n%swhere the plain files give\n%s", command, table, want)
		}
		if table == trial.table && r.reads == nil {
			s.Errorf("%s changes nothing, so the case cannot tell the readings apart", command)
		}
	}
}

// shellWord matches a word as a shell would delimit it. The punctuation of a sentence is not part of its end.
const shellWord = `(?:"[^"]*"|'[^']*'|\\.|[^\s"'\\,.;]|[,.;]+[^\s"'\\,.;])+`

// offer matches a flag with its value, and then any others that the sentence lists, as in "--dates ymd, dmy or mdy"
// or "--dates dmy or --dates mdy". --amounts and --all take no value.
var offer = regexp.MustCompile(`^ ?(?:(--amounts|--all)\b|(--[a-z-]+) (` + shellWord + `)` +
	`(?:((?:, [a-z-]+)*) or (?:--[a-z-]+ )?(` + shellWord + `))?)`)

// flagsOffered returns each choice of flag and value that a message gives straight after some words.
func flagsOffered(message, after string) (flags []string) {
	_, rest, _ := strings.Cut(message, after)
	match := offer.FindStringSubmatch(rest)
	if match == nil {
		return nil
	}
	bare, flag, first, middle, last := match[1], match[2], match[3], match[4], match[5]
	if bare != "" {
		return []string{bare}
	}
	for _, value := range slices.Concat([]string{first}, strings.Split(middle, ", "), []string{last}) {
		if value != "" {
			flags = append(flags, flag+" "+value)
		}
	}
	return flags
}

// sourceText is a string in the source, or a sum of strings. In its format, %s stands for each other operand.
type sourceText struct {
	place  token.Position
	format string
}

var formatVerb = regexp.MustCompile(`%[-+#.\d\[\]]*[a-z%]`)

// requireTrial fails unless some case has drawn a message that holds the text, and has tried each flag that it names.
func (text sourceText) requireTrial(t *testing.T, trials []*adviceTrial) {
	pieces := formatVerb.Split(text.format, -1)
	for i, piece := range pieces {
		pieces[i] = regexp.QuoteMeta(strings.TrimSpace(piece))
	}
	pattern := regexp.MustCompile(strings.Join(pieces, ".*"))

	var commands []string
	for _, trial := range trials {
		if pattern.MatchString(trial.message) {
			commands = append(commands, trial.commands...)
		}
	}
	if commands == nil {
		t.Errorf("%s: %q names a flag. Give it a case in adviceCases or, if it advises nothing, an entry in notAdvice",
			text.place, text.format)
		return
	}
	tried := flagName.FindAllString(strings.Join(commands, " "), -1)
	for _, flag := range flagName.FindAllString(text.format, -1) {
		if !slices.Contains(tried, flag) {
			t.Errorf("%s: no case of %q tries %s", text.place, text.format, flag)
		}
	}
}

// textsWithFlags returns the texts of the cohort's commands that name a flag, themselves or through a helper.
// A flag that opens a text does not count, as the text is then about that flag's own value.
func textsWithFlags(t *testing.T) (texts []sourceText) {
	positions := token.NewFileSet()
	files := cohortSources(t, positions)
	helpers := flagHelpers(files)
	add := func(text ast.Expr) {
		texts = append(texts, sourceText{place: positions.Position(text.Pos()), format: formatOf(text)})
	}

	visit := func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl: // A function that declares a command or its flags has help texts, and no messages.
			return !mentions(node.Type, map[string]bool{"cobra": true})
		case *ast.CallExpr:
			format := slices.IndexFunc(node.Args, isText)
			usesHelper := func(argument ast.Expr) bool { return mentions(argument, helpers) }
			if format >= 0 && slices.ContainsFunc(node.Args[format+1:], usesHelper) {
				add(node.Args[format])
			}
		case ast.Expr:
			if !isText(node) {
				break
			}
			if format := formatOf(node); flagName.MatchString(strings.TrimPrefix(format, "--")) || mentions(node, helpers) {
				add(node)
			}
			return false
		}
		return true
	}
	for _, file := range files {
		ast.Inspect(file, visit)
	}
	return slices.Compact(texts)
}

// cohortSources parses the packages that read and use a log, and those files of the command line that import any.
func cohortSources(t *testing.T, positions *token.FileSet) (files []*ast.File) {
	const cohort, cli = "host/internal/cohort", "host/internal/cli"
	importsCohort := func(spec *ast.ImportSpec) bool { return strings.Contains(spec.Path.Value, cohort) }
	for _, folder := range []string{cohort, cli, "internal/table", "internal/files", "internal/formats"} {
		err := filepath.WalkDir(filepath.Join(root, folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(positions, path, nil, 0)
			if err == nil && (folder != cli || slices.ContainsFunc(file.Imports, importsCohort)) {
				files = append(files, file)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return files
}

// flagHelpers returns the names of the constants, and of the functions that return a string, whose text names a flag.
// A function's name is followed by (), which tells it from a variable.
func flagHelpers(files []*ast.File) map[string]bool {
	definitions := map[string][]ast.Node{}
	returnsString := func(signature *ast.FuncType) bool {
		return signature.Results.NumFields() == 1 && types.ExprString(signature.Results.List[0].Type) == "string"
	}
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.ValueSpec:
				if len(node.Values) == 1 && isText(node.Values[0]) {
					definitions[node.Names[0].Name] = append(definitions[node.Names[0].Name], node.Values[0])
				}
			case *ast.FuncDecl:
				if returnsString(node.Type) {
					name := node.Name.Name + "()"
					definitions[name] = append(definitions[name], node.Body)
				}
			case *ast.AssignStmt:
				if function, ok := node.Rhs[0].(*ast.FuncLit); ok && returnsString(function.Type) {
					name := types.ExprString(node.Lhs[0]) + "()"
					definitions[name] = append(definitions[name], function.Body)
				}
			}
			return true
		})
	}

	// A helper may use another, so the search is repeated until it finds no more.
	helpers := map[string]bool{}
	for known := -1; known < len(helpers); {
		known = len(helpers)
		for name, bodies := range definitions {
			if slices.ContainsFunc(bodies, func(body ast.Node) bool { return hasFlag(body) || mentions(body, helpers) }) {
				helpers[name] = true
			}
		}
	}
	return helpers
}

// hasFlag reports whether any string under a node names a flag.
func hasFlag(node ast.Node) bool {
	for inner := range ast.Preorder(node) {
		if literal, ok := inner.(*ast.BasicLit); ok && flagName.MatchString(literal.Value) {
			return true
		}
	}
	return false
}

// mentions reports whether any of some names is used under a node. A name that is called is followed by ().
func mentions(node ast.Node, names map[string]bool) bool {
	for inner := range ast.Preorder(node) {
		name := ""
		switch inner := inner.(type) {
		case *ast.Ident:
			name = inner.Name
		case *ast.CallExpr:
			called := types.ExprString(inner.Fun)
			name = called[strings.LastIndex(called, ".")+1:] + "()"
		}
		if names[name] {
			return true
		}
	}
	return false
}

// isText reports whether an expression is a string, or a sum that has one.
func isText(expression ast.Expr) bool {
	switch e := expression.(type) {
	case *ast.BasicLit:
		return e.Kind == token.STRING
	case *ast.BinaryExpr:
		return e.Op == token.ADD && (isText(e.X) || isText(e.Y))
	}
	return false
}

func formatOf(expression ast.Expr) string {
	if !isText(expression) {
		return "%s"
	}
	if sum, ok := expression.(*ast.BinaryExpr); ok {
		return formatOf(sum.X) + formatOf(sum.Y)
	}
	text, _ := strconv.Unquote(expression.(*ast.BasicLit).Value)
	return text
}
