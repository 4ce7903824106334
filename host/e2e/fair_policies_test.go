//go:build unix

package e2e

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
)

// armTally is what a trace shows of one arm.
type armTally struct{ plays, wait, longestWait int }

// tallyTrace counts each arm's plays, and its longest run of rounds in which it was there and not played.
func (s *space) tallyTrace(words ...string) (tallies map[string]*armTally, rows []row) {
	s.Helper()
	trace, _ := s.exits(0, append([]string{"cobrah", "trace"}, words...)...)
	rows = s.rows(trace)
	tallies = map[string]*armTally{}
	for _, r := range rows {
		if tallies[r["id"]] == nil {
			tallies[r["id"]] = &armTally{}
		}
		switch arm := tallies[r["id"]]; {
		case !slices.Contains([]string{"0", "", "rest", "none"}, r["played"]):
			arm.plays++
			arm.wait = 0
		case r["available"] != "0":
			arm.wait++
			arm.longestWait = max(arm.longestWait, arm.wait)
		}
	}
	return tallies, rows
}

// The targets come from independent programs: see testdata/cases/README.md.
func TestFairPoliciesOnUnequalGroups(t *testing.T) {
	s := newSpace(t)
	table := reference("markov/groups-100.csv")
	const horizon, replications = 400, 10
	s.run(0, "out", fmt.Sprintf(`{horizon: %d, replications: %d, budget: 20, environments: [{use: markov, with: {file: %s}}],
		policies: [equitable, {use: probfair, with: {floor: 0.1, ceiling: 0.5}, name: capped},
		{use: probfair, with: {floor: 0.1}}, {use: whittle, with: {max_wait: 10}}]}`, horizon, replications, table))
	rewards := map[string]float64{}
	for _, r := range s.summary("out") {
		rewards[r["policy"]] = r.number("mean_reward")
	}
	if math.Abs(rewards["probfair"]-40.9) > 0.3 || rewards["whittle"] < 44.3 {
		t.Errorf("the rewards are %v", rewards)
	}

	waits, _ := s.tallyTrace("out", "--policy", "whittle")
	shares, _ := s.tallyTrace("out", "--policy", "capped")
	for id := range waits {
		const fourErrorsAtFloor, fourErrorsAtCeiling = 0.06, 0.1
		share := float64(shares[id].plays) / horizon
		if waits[id].longestWait > 9 || share < 0.1-fourErrorsAtFloor || share > 0.5+fourErrorsAtCeiling {
			t.Errorf("%s waits %d rounds under max_wait, and has %g of the rounds under probfair", id, waits[id].longestWait, share)
		}
	}

	groupOf, sizes := map[string]string{}, map[string]float64{}
	for _, r := range s.rows(s.read(table)) {
		if groupOf[r["id"]] == "" {
			groupOf[r["id"]] = r["group"]
			sizes[r["group"]]++
		}
	}
	worst := 0.0
	const traced = 3
	for replication := 1; replication <= traced; replication++ {
		_, rows := s.tallyTrace("out", "--policy", "equitable", "--replication", fmt.Sprint(replication))
		means := map[string]float64{}
		for _, r := range rows {
			means[groupOf[r["id"]]] += r.number("outcome") / sizes[groupOf[r["id"]]] / horizon
		}
		worst += slices.Min(slices.Collect(maps.Values(means))) / traced
	}
	t.Logf("the rewards are %v, and equitable's worst group has %.4f", rewards, worst)
	if worst < 0.38 {
		t.Errorf("equitable's worst group has %g", worst)
	}
}

func TestEveryPolicyWithScoresKeepsToMaxWait(t *testing.T) {
	t.Parallel()
	for environment, policies := range map[string]string{
		"{use: rogue, with: {arms: 12, feedback: full}}":                 "cobrah-sb cobrah-ff lookahead thompson",
		"{use: habits, with: {problem: weekly, arms: 12, absence: 0.1}}": "adaptive cucb ducb swucb linear-thompson round-robin",
		"{use: markov, with: {problem: equitable, arms: 12}}":            "whittle ps-whittle ucwhittle wiql equitable",
		"{use: markov, with: {problem: two-process, arms: 12}}":          "myopic hawkins lp-update lpql",
	} {
		t.Run(policies, func(t *testing.T) {
			s := newSpace(t)
			for policy := range strings.FieldsSeq(policies) {
				s.write("e.yaml", "{horizon: 40, replications: 1, budget: 3, environments: ["+environment+"], "+
					"policies: [{use: "+policy+", with: {max_wait: 5}}]}")
				tallies, _ := s.tallyTrace("e.yaml")
				for id, arm := range tallies {
					if arm.longestWait > 4 {
						t.Errorf("under %s, %s waits %d rounds", policy, id, arm.longestWait)
					}
				}
			}
		})
	}
}

// Each week's list is carried out and logged. The first person of each worker always answers, and the others never.
func TestWeeklyListsLeaveNobodyWaiting(t *testing.T) {
	t.Parallel()
	for _, flags := range []string{"--budget 4", "--budget 2 --per worker", "--budget 4 --explore 0.5", "--budget 2 --per worker --explore 0.5"} {
		t.Run(flags, func(t *testing.T) {
			s := newSpace(t)
			const people, limit = 12, 4
			log := "id,period,played,outcome,worker\n"
			record := func(person, week int, played string) {
				outcome := map[string]int{"1": 1 - min(1, person/2)}[played]
				log += fmt.Sprintf("p%d,%d,%s,%d,w%d\n", person, week, played, outcome, person%2)
			}
			for person := range people {
				record(person, 1, "1")
			}

			waits := make([]int, people)
			for week := 2; week <= 10; week++ {
				s.write("log.csv", log)
				command := fmt.Sprint("cobrah recommend --log log.csv --all --policy cucb --with exploration=0 --with max_wait=", limit, " ", flags)
				list, _ := s.exits(0, strings.Fields(command)...)
				listed := 0.0
				for _, r := range s.rows(list) {
					var person int
					_, _ = fmt.Sscanf(r["id"], "p%d", &person)
					if waits[person] == limit-1 && (r["selected"] != "1" || r["probability"] != "") {
						t.Fatalf("week %d is the last chance for %v", week, r)
					}
					record(person, week, r["selected"])
					listed += r.number("selected")
					waits[person] = (waits[person] + 1) * (1 - int(r.number("selected")))
				}
				if listed != 4 {
					t.Fatalf("week %d has the list\n%s", week, list)
				}
			}
		})
	}
}
