//go:build unix

package e2e

import (
	"testing"
)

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
