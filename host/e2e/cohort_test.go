//go:build unix

package e2e

import (
	"strings"
	"testing"
)

const threePeople = "id,d1,d2,q1,q2,k1,k2\n007,0.5,0.5,-1,1,0.4,-0.1\n7,0.5,0.5,-1,1,0.4,-0.1\n=new,0.5,0.5,-1,1,0.1,0.3\n"

func TestRecommendPutsNewPeopleFirstAndPassesOverTheEnrolled(t *testing.T) {
	s := newSpace(t)
	s.write("arms.csv", threePeople)
	recommend := func(status int, log string) (string, string) {
		s.write("log.csv", "id,period,played,outcome\n"+log)
		return s.exits(status, "cobrah", "recommend", "--arms", "arms.csv", "--log", "log.csv", "--budget", "2")
	}
	ids := func(out string) (ids string) {
		for _, r := range s.rows(out) {
			ids += r["id"] + " "
		}
		return ids
	}
	out, notes := recommend(0, "007,1,1,1\n007,2,0,1\n7,1,1,0\n7,2,0,0\n")
	s.contains(ids(out)+notes, "7 '=new note:", "enrollment feedback")
	if out, _ = recommend(0, ""); len(s.rows(out)) != 2 {
		t.Errorf("with no history at all: %s", out)
	}
	_, complaint := recommend(2, "7,1,1,1\n07,1,1,1\n")
	s.contains(complaint, `log.csv:3: unknown id "07"`)
}

func TestFitRefusesToLoseAnything(t *testing.T) {
	s := newSpace(t)
	const log = "id,period,played,outcome\na,1,1,0\na,2,0,1\n"
	s.write("log.csv", log)
	s.write("arms.csv", "precious")
	for flags, want := range map[string]string{
		"--out ./log.csv": "the log itself", "--out arms.csv --holdout 2": "leaves no outcome", "--out arms.csv --feedback enrollment": "log.csv:3: this row has a success",
		"--out arms.csv --columns outcom=x": `did you mean "outcome"`, "--out arms.csv --columns id=who": "no column named who",
	} {
		_, complaint := s.exits(2, strings.Fields("cobrah fit log.csv "+flags)...)
		if s.contains(complaint, want); s.read("log.csv") != log || s.read("arms.csv") != "precious" {
			t.Fatalf("%s changed a file", flags)
		}
	}
	printed, _ := s.exits(0, "cobrah", "fit", "log.csv", "--out", "arms.csv", "--holdout", "1", "--json")
	s.contains(printed, `"holdout_log_loss": `, `"holdout_outcomes": 1,`)
}

func TestABoxInTheArmsFileReachesThePolicy(t *testing.T) {
	s := newSpace(t)
	s.write("arms.csv", "id,d1,d2,q1,q2,k1,k2,theta,b0,a0,theta_min,theta_max\nlow,0,0,0,0,0,0,-2,0,0,-3,-1\nhigh,0,0,0,0,0,0,0.5,0,0,,\n")
	s.run(0, "out", "horizon: 50\nreplications: 1\nbudget: 1\nenvironments: [{use: rogue, with: {file: arms.csv}}]\npolicies: [cobrah-sb, thompson, lookahead]")
	for _, r := range s.export("out") {
		if r.number("round") > 2 && r["arms"] != "1" {
			t.Fatalf("an arm known to be worse was played: %v", r)
		}
	}
}
