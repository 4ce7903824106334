//go:build unix

package e2e

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func ids(rows []row) string {
	var all []string
	for _, r := range rows {
		all = append(all, r["id"])
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

// listed runs recommend on a space's log.csv.
func (s *space) listed(flags ...string) (rows []row, said string) {
	s.Helper()
	out, said := s.exits(0, append([]string{"cobrah", "recommend", "--log", "log.csv"}, flags...)...)
	return s.rows(out), said
}

func TestEveryPolicyHeedsARoster(t *testing.T) {
	s := newSpace(t)
	arms, log := "id,d1,d2,q1,q2,k1,k2\n", "id,period,played,outcome\n"
	for _, id := range strings.Fields("gone away absent here") {
		arms += id + ",0.5,0.5,0,0,0,0\n"
		log += fmt.Sprintf("%s,1,%d,%d\n", id, strings.Count(id, "here"), 0)
	}
	s.write("arms.csv", arms)
	s.write("log.csv", log)
	s.write("roster.csv", "id,joined,left,available\ngone,,2,\naway,,,no\nhere,,,yes\nnew,,,\nlater,9,,\n")
	s.write("heeds.py", "import cobrah\nclass P:\n    def __init__(s, run): s.run = run\n    def select(s, t): return s.run.top([-j for j in s.run.joined])\n    def observe(s, r): pass\n"+
		"cobrah.serve_policy(P, name='p', roster=True)\n")
	s.write("heeds.mjs", fmt.Sprintf("import { servePolicy } from %q;\nservePolicy(class { constructor(run) { this.run = run; } select() { return this.run.top(this.run.joined); } observe() {} }, { name: 'p', roster: true });\n",
		filepath.Join(root, "sdk/node/lib/index.js")))
	s.env = []string{"PYTHONPATH=" + filepath.Join(root, "sdk/python")}
	try := func(s *space, policy string) string {
		rows, said := s.listed("--arms", "arms.csv", "--roster", "roster.csv", "--budget", "2", "--policy", policy)
		if ids(rows) != "here new" {
			s.Errorf("%s lists %v", policy, rows)
		}
		return said
	}
	for _, policy := range strings.Fields("cobrah-sb cobrah-ff lookahead thompson cucb swucb ducb round-robin random") {
		if said := try(s, policy); strings.Contains(said, "could not be told") {
			t.Errorf("%s: %s", policy, said)
		}
	}
	s.contains(try(s, "rascal honest"), "could not be told who is unavailable", "could not be told that 1 person joined late")
	for file, program := range map[string]func(*testing.T) string{"heeds.py": python, "heeds.mjs": node} {
		t.Run(file, func(t *testing.T) {
			own := *s
			own.T = t
			try(&own, program(t)+" "+file)
		})
	}
}

// A late joiner scores as someone with the same rows from the start, where the time adds no bonus.
func TestAStateStartsWhenItsPersonJoins(t *testing.T) {
	s := newSpace(t)
	s.write("arms.csv", "id,d1,d2,q1,q2,k1,k2,b0_max,a0_max\na,1,1,0,0.1,0,0.05,0,0\n")
	scores := func(start int, flags ...string) (all []string) {
		s.write("log.csv", fmt.Sprintf("id,period,played,outcome\na,%d,1,1\na,%d,1,0\na,%d,1,1\n", start, start+1, start+2))
		s.write("roster.csv", fmt.Sprintf("id,joined\na,%d\n", start))
		for _, policy := range []string{"cobrah-sb --with exploration=0", "thompson"} {
			rows, _ := s.listed(slices.Concat(strings.Fields("--arms arms.csv --budget 1 --policy "+policy), flags)...)
			all = append(all, rows[0]["score"])
		}
		return all
	}
	if first, late, untold := scores(1), scores(30, "--roster", "roster.csv"), scores(30); !slices.Equal(first, late) || untold[1] == late[1] {
		t.Errorf("from the start %v; joined late %v, and without the roster %v", first, late, untold)
	}
}

func TestARosterGivesTheFitOfEachPersonsOwnTime(t *testing.T) {
	s := newSpace(t)
	rng := rand.New(rand.NewPCG(3, 3))
	own, calendar, roster := "id,period,played,outcome\n", "id,period,played,outcome\n", "id,joined\nnew,\n"
	for person := range 25 {
		joined := 1 + rng.IntN(20)
		roster += fmt.Sprintf("p%d,%d\n", person, joined)
		for round := range 12 {
			cells := fmt.Sprint(rng.IntN(2), ",", min(1, rng.IntN(24)/(6+round)), "\n")
			own, calendar = own+fmt.Sprintf("p%d,%d,%s", person, round+1, cells), calendar+fmt.Sprintf("p%d,%d,%s", person, round+joined, cells)
		}
	}
	s.write("own.csv", own)
	s.write("calendar.csv", calendar)
	s.write("roster.csv", roster)
	s.exits(0, "cobrah", "fit", "own.csv", "--out", "a.csv")
	s.exits(0, "cobrah", "fit", "calendar.csv", "--roster", "roster.csv", "--out", "b.csv")
	want := s.rows(s.read("a.csv"))
	got := s.rows(s.read("b.csv"))
	if !slices.EqualFunc(want, got[1:], maps.Equal) || got[0]["id"] != "new" || got[0]["k2"] != got[1]["k2"] {
		t.Errorf("got %v, want a newcomer and %v", got, want)
	}
}

func TestRoundRobinBreaksEqualWaitsAtRandom(t *testing.T) {
	s := newSpace(t)
	s.write("arms.csv", "id,d1,d2,q1,q2,k1,k2\na,0,0,0,0,0,0\nb,0,0,0,0,0,0\nc,0,0,0,0,0,0\n")
	s.write("log.csv", "id,period,played,outcome\na,1,1,1\nb,1,1,0\nc,1,1,1\n")
	for ties, want := range map[string]int{"random": 3, "first": 1} {
		chosen := map[string]bool{}
		for seed := 0; seed < 4*want && len(chosen) < 3; seed++ {
			rows, _ := s.listed("--arms", "arms.csv", "--budget", "1", "--policy", "round-robin", "--with", "ties="+ties, "--seed", fmt.Sprint(seed))
			chosen[ids(rows)] = true
		}
		if len(chosen) != want {
			t.Errorf("ties %s: %v", ties, chosen)
		}
	}
}
