// Leaderboard writes the tables of docs/leaderboard.md from a pack.
//
//	go run ./bench/leaderboard COBRAH PACK PAGE
//
// It fills each table that follows a comment such as <!-- cells: share of bound -->. The table's header names its
// problems, and its first column keeps its order. A policy that the table lacks gets a row above the references.
package main

import (
	"encoding/csv"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 4 {
		log.Fatal("usage: go run ./bench/leaderboard COBRAH PACK PAGE")
	}
	if err := rewrite(os.Args[1], os.Args[2], os.Args[3]); err != nil {
		log.Fatal(err)
	}
}

// markedTable matches a table's comment, the name of its scale within that, and the table.
var markedTable = regexp.MustCompile(`(<!-- cells: ([a-z ]+) -->\n\n?)((?:\|.*\n)+)`)

func rewrite(cobrah, pack, path string) error {
	b, err := readBoard(cobrah, pack)
	if err != nil {
		return err
	}
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}

	text := string(page)
	for _, match := range markedTable.FindAllStringSubmatch(text, -1) {
		table, err := b.fill(match[3], match[2])
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		text = strings.Replace(text, match[0], match[1]+table, 1)
	}
	for _, p := range b.problems {
		if !p.shown {
			return fmt.Errorf("%s: no table has a column for %s", path, p.environment)
		}
	}
	return os.WriteFile(path, []byte(text), 0o666)
}

// row is a row of a CSV file, by the names of its columns.
type row map[string]string

func (r row) number(column string) float64 {
	value, _ := strconv.ParseFloat(r[column], 64)
	return value
}

// problem is an environment at one budget.
type problem struct {
	environment, budget string
	rows                map[string]row  // of summary.csv, by policy
	leaders             map[string]bool // the leader, and the policies that are tied with it
	leader              string
	shown               bool
}

// board is a pack's report.
type board struct {
	problems []*problem
	policies []string // without the tuned ones
}

const tunedSuffix = "-tuned"

func readBoard(cobrah, pack string) (*board, error) {
	dir, err := os.MkdirTemp("", "leaderboard")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if output, err := exec.Command(cobrah, "merge", pack, "--out", dir).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, output)
	}
	summary, err := readCSV(filepath.Join(dir, "summary.csv"))
	if err != nil {
		return nil, err
	}
	comparisons, err := readCSV(filepath.Join(dir, "comparisons.csv"))
	if err != nil {
		return nil, err
	}

	b := &board{}
	for _, r := range summary {
		policy := r["policy"]
		b.problemOf(r).rows[policy] = r
		if !strings.HasSuffix(policy, tunedSuffix) && !slices.Contains(b.policies, policy) {
			b.policies = append(b.policies, policy)
		}
	}
	for _, r := range comparisons {
		p := b.problemOf(r)
		if p.leader == "" { // a problem's first pairs are the leader's
			p.leader = r["policy_a"]
			p.leaders[p.leader] = true
		}
		if r["policy_a"] == p.leader && r["verdict"] == "tie" {
			p.leaders[r["policy_b"]] = true
		}
	}
	return b, nil
}

func readCSV(path string) (rows []row, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		return nil, err
	}
	for _, record := range records[1:] {
		r := row{}
		for i, name := range records[0] {
			r[name] = record[i]
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// problemOf returns a row's problem, which it adds to the board if it is new.
func (b *board) problemOf(r row) *problem {
	for _, p := range b.problems {
		if p.environment == r["environment"] && p.budget == r["budget"] {
			return p
		}
	}
	p := &problem{environment: r["environment"], budget: r["budget"], rows: map[string]row{}, leaders: map[string]bool{}}
	b.problems = append(b.problems, p)
	return p
}

// scales has, by the name in a table's comment, the function that writes a row of summary.csv as a number.
var scales = map[string]func(row) string{
	"share of bound": func(r row) string { return fixed(100*r.number("mean_reward")/r.number("bound"), 1) },
	"share of gain":  func(r row) string { return fixed(100*r.number("share_of_gain"), 0) },
	"mean reward":    func(r row) string { return fixed(r.number("mean_reward"), 2) },
}

// fixed writes a number with a true minus sign, and with none before 0.
func fixed(value float64, places int) string {
	text := strconv.FormatFloat(value, 'f', places, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return strings.Replace(text, "-", "−", 1)
}

// references has the column of summary.csv for each row that is not a policy's.
var references = map[string]string{"Oracle": "oracle_reward", "Bound": "bound"}

func cellsOf(line string) (cells []string) {
	for cell := range strings.SplitSeq(strings.Trim(line, "|"), "|") {
		cells = append(cells, strings.Trim(cell, " `"))
	}
	return cells
}

// fill returns a table with the board's numbers.
func (b *board) fill(table, scaleName string) (string, error) {
	scale := scales[scaleName]
	if scale == nil {
		return "", fmt.Errorf("there is no scale %q", scaleName)
	}
	lines := strings.Split(strings.TrimSpace(table), "\n")
	problems, err := b.columns(cellsOf(lines[0])[1:])
	if err != nil {
		return "", err
	}

	var policies, below []string
	for _, line := range lines[2:] {
		if name := cellsOf(line)[0]; references[name] != "" {
			below = append(below, name)
		} else {
			policies = append(policies, name)
		}
	}
	for _, policy := range b.policies {
		if !slices.Contains(policies, policy) {
			policies = append(policies, policy)
		}
	}

	lines = lines[:2]
	for _, policy := range policies {
		var cells []string
		for _, p := range problems {
			cells = append(cells, p.cell(policy, scale))
		}
		if strings.Join(cells, "") != "" {
			lines = append(lines, tableLine("`"+policy+"`", cells))
		}
	}
	for _, name := range below {
		var cells []string
		for _, p := range problems {
			cells = append(cells, fixed(p.rows[p.leader].number(references[name]), 2))
		}
		lines = append(lines, tableLine(name, cells))
	}
	return strings.Join(lines, "\n") + "\n", nil
}

func tableLine(name string, cells []string) string {
	line := "| " + name + " | " + strings.Join(cells, " | ") + " |"
	return strings.Join(strings.Fields(line), " ")
}

// columns returns the problem of each heading, whose first word is an environment. The headings of one environment take
// its budgets in turn.
func (b *board) columns(headings []string) (problems []*problem, err error) {
	for _, heading := range headings {
		environment, _, _ := strings.Cut(heading, " ")
		i := slices.IndexFunc(b.problems, func(p *problem) bool { return p.environment == environment && !p.shown })
		if i < 0 {
			return nil, fmt.Errorf("the pack has no problem for the column %q", heading)
		}
		b.problems[i].shown = true
		problems = append(problems, b.problems[i])
	}
	return problems, nil
}

// cell writes a policy's number as it comes and tuned. It is empty if the policy does not suit the problem.
func (p *problem) cell(policy string, scale func(row) string) string {
	var numbers []string
	for _, name := range []string{policy, policy + tunedSuffix} {
		if p.rows[name] == nil {
			continue
		}
		number := scale(p.rows[name])
		if p.leaders[name] {
			number = "**" + number + "**"
		}
		numbers = append(numbers, number)
	}
	return strings.Join(numbers, " / ")
}
