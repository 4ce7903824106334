package enrollment

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"cobrah/sdk"
)

// Ann always succeeds and Ben never does. The line above the header earns a warning.
const people = `x,0,0,0,0,0,0,1,0,0,0,1
id,d1,d2,q1,q2,k1,k2,theta,b0,a0,theta_min,theta_max
ann,0,0,0,0,0,0,100,0,0,-100,100
ben,0,0,0,0,0,0,-100,0,0,-100,100
`

func openPeople(t *testing.T, dynamics string) (*sdk.World, sdk.Environment) {
	path := filepath.Join(t.TempDir(), "arms.csv")
	if err := os.WriteFile(path, []byte(people), 0o666); err != nil {
		t.Fatal(err)
	}
	world, err := open(sdk.Options{"arms": 0, "file": path, "steepness": 1.0, "dynamics": dynamics})
	if err != nil {
		t.Fatal(err)
	}
	return world, world.New(&sdk.Episode{Budget: 2, Horizon: 10, Rand: rand.New(rand.NewPCG(1, 1))})
}

func TestOnlyASuccessBringsAnOutcomeWithoutAVisit(t *testing.T) {
	_, e := openPeople(t, "told")
	for i, round := range []struct {
		played []int
		want   []sdk.Outcome
	}{
		{nil, nil},
		{[]int{0, 1}, []sdk.Outcome{{Arm: 0, Value: 1}, {Arm: 1, Value: 0}}},
		{nil, []sdk.Outcome{{Arm: 0, Value: 1}}},
	} {
		if got := e.Step(i+1, round.played).Outcomes; !slices.Equal(got, round.want) {
			t.Errorf("round %d gave %v, want %v", i+1, got, round.want)
		}
	}
	if visits := e.Oracle(4); !slices.Equal(visits, []int{1}) {
		t.Errorf("the oracle visits %v, and arm 0 is enrolled", visits)
	}
}

func TestAFilesWarningsArePassedOnAndItsDynamicsCanBeHidden(t *testing.T) {
	for dynamics, told := range map[string]bool{"told": true, "hidden": false} {
		world, e := openPeople(t, dynamics)
		if len(world.Warnings) != 1 || (world.Model != "") != told || (e.Known().Model != nil) != told {
			t.Errorf("%s: the warnings are %q, and the model %q is %v", dynamics, world.Warnings, world.Model, e.Known())
		}
	}
}
