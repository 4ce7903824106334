package markovfile

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/fault"
)

const twoPlays = `id,played,state,reward,to_0,cost
a,no,0,1,1,0
a,yes,0,2,1,3
a,2,0,3,1,5
b,2,0,6,1,5
b,1,0,5,1,
b,0,0,4,1,
`

func TestEachActionHasItsRowsAndItsCost(t *testing.T) {
	file, err := Read(write(t, twoPlays), "")
	if err != nil {
		t.Fatal(err)
	}
	stays := [][][]float64{{{1}}, {{1}}, {{1}}}
	want := []Arm{{"a", "", 1, 0, [][]float64{{1}, {2}, {3}}, stays}, {"b", "", 1, 0, [][]float64{{4}, {5}, {6}}, stays}}
	if !slices.Equal(file.Costs, []int{0, 3, 5}) || !reflect.DeepEqual(file.Arms, want) {
		t.Errorf("%+v", file)
	}
}

func TestOnePlayCostsOneUnlessTheTableSaysOtherwise(t *testing.T) {
	for table, want := range map[string]int{
		"id,played,state,reward,to_0\na,0,0,0,1\na,1,0,0,1\n":         1,
		"id,played,state,reward,to_0,cost\na,0,0,0,1,\na,1,0,0,1,4\n": 4,
	} {
		file, err := Read(write(t, table), "")
		if err != nil || !slices.Equal(file.Costs, []int{0, want}) {
			t.Errorf("%q gives %+v, %v", table, file, err)
		}
	}
}

func TestWrongActionsAndCostsAreRefusedWithTheirLine(t *testing.T) {
	for complaint, edit := range map[string][2]string{
		":5: cost is 4, but line 4 gives action 2 the cost 5":       {"6,1,5", "6,1,4"},
		":2: cost is 1, but rest (played 0) costs nothing":          {"1,1,0", "1,1,1"},
		`:3: cost is "2.5", which is not a whole number`:            {"2,1,3", "2,1,2.5"},
		":3: cost is 0; that of a play must be from 1 to":           {"2,1,3", "2,1,0"},
		":3: cost is -3; that of a play must be from 1 to":          {"2,1,3", "2,1,-3"},
		":3: cost is 2000000; that of a play must be from 1 to":     {"2,1,3", "2,1,2e6"},
		":3: action 1 has no cost; as played goes up to 2 (line 4)": {",cost", ",price"},
		":4: played is 3, but no row has played 2":                  {",2,0,", ",3,0,"},
		`:4: played is "33"; it must be`:                            {"a,2", "a,33"},
		`:4: played is "1.5"; it must be`:                           {"a,2", "a,1.5"},
		`:4: played is "call"; it must be`:                          {"a,2", "a,call"},
		`:5: arm "b" has no row for state 0 when played (played 2)`: {"b,2,0,6,1,5\n", ""},
	} {
		_, err := Read(write(t, strings.ReplaceAll(twoPlays, edit[0], edit[1])), "")
		if !fault.IsInput(err) || !strings.Contains(err.Error(), "arms.csv"+complaint) {
			t.Errorf("got %v, want %s", err, complaint)
		}
	}
}

func TestAReaderOfOnePlayRefusesMore(t *testing.T) {
	_, err := read(t, twoPlays)
	if !fault.IsInput(err) || !strings.Contains(err.Error(), ":4: the table has 2 kinds of play") {
		t.Error(err)
	}
}
