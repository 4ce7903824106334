//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheUCBPoliciesScaleByTheRangeOrWarn(t *testing.T) {
	s := newSpace(t)
	choices := func(out string, low, high float64, options string) (played []string, messages string) {
		table := "id,played,state,reward,to_0,to_1,count\n"
		for i, chance := range []float64{0.25, 0.5, 0.75} {
			for row := range 4 {
				reward := []float64{low, high}[row%2]
				table += fmt.Sprintf("a%d,%d,%d,%v,%v,%v,2\n", i, row/2, row%2, reward, 1-chance, chance)
			}
		}
		s.write(out+".csv", table)
		messages = s.run(0, out, fmt.Sprintf("horizon: 60\nreplications: 2\nbudget: 2\nbound: false\n"+
			"environments: [{use: markov, with: {file: %s.csv, %s}}]\npolicies: [cucb, ducb, {use: swucb, with: {window: 40}}]", out, options))
		for _, round := range s.export(out) {
			played = append(played, round["arms"])
		}
		return played, messages + s.read(out+"/report.html")
	}
	unit, quiet := choices("unit", 0, 1, "")
	told, alsoQuiet := choices("told", -100, 200, "outcome_range: told")
	untold, warned := choices("untold", -100, 200, "")
	if fmt.Sprint(unit) != fmt.Sprint(told) || fmt.Sprint(unit) == fmt.Sprint(untold) {
		t.Error("a told range must give the choices of outcomes from 0 to 1, and no range others")
	}
	if strings.Contains(quiet+alsoQuiet, "leave [0, 1]") {
		t.Error("there is a warning where the range is told")
	}
	s.contains(warned, "warning: cucb on markov: outcomes leave [0, 1]", "cucb, ducb, swucb: outcomes leave [0, 1]")
}

const weeklyWithAbsences = "horizon: 30\nreplications: 2\nbudget: 4\n" +
	"environments: [{use: habits, with: {problem: weekly, arms: 10, absence: 0.3}}]\n"

func TestPoliciesMeetTheSameContextAndPlayNobodyWhoIsAway(t *testing.T) {
	s := newSpace(t)
	// Rascal knows nothing of who is away.
	messages := s.run(0, "out", weeklyWithAbsences+"policies: [random, linear-thompson, {name: deaf, command: [rascal]}]")
	s.contains(messages, "warning: deaf on habits: it chose arms that were unavailable")
	if strings.Count(messages, "warning:") != 1 {
		t.Errorf("only that policy should be warned of:\n%s", messages)
	}

	met := map[string]bool{}
	for _, policy := range []string{"random", "linear-thompson", "deaf"} {
		trace, _ := s.exits(0, "cobrah", "trace", "out", "--policy", policy)
		s.contains(trace, "id,period,played,outcome,score,arm,available,weekend\n")
		var told strings.Builder
		for _, row := range s.rows(trace) {
			if row["available"] == "0" && row["played"] == "1" || (row["weekend"] == "1") != (int(row.number("period"))%7 >= 5) {
				t.Fatalf("%s: %v", policy, row)
			}
			told.WriteString(row["available"])
		}
		s.contains(told.String(), "0", "1")
		met[told.String()] = true
	}
	if len(met) != 1 {
		t.Error("the policies met different absences")
	}
}

func TestFeaturesAreToldWithHiddenDynamicsUnlessHiddenThemselves(t *testing.T) {
	s := newSpace(t)
	for options, want := range map[string]string{"dynamics: hidden": ",arm,age,binary,x1,x2,x3,x4,x5,x6\n", "features: hidden": ",arm\n"} {
		s.write("e.yaml", "horizon: 2\nbudget: 1\npolicies: [linear-thompson]\n"+
			"environments: [{use: markov, with: {problem: covariates, arms: 3, "+options+"}}]")
		trace, _ := s.exits(0, "cobrah", "trace", "e.yaml")
		s.contains(trace, want)
	}
}
