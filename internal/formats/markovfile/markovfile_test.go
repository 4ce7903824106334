package markovfile

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"cobrah/internal/fault"
	"cobrah/internal/table"
)

func write(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "arms.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, content string) ([]Entry, error) {
	arms, _, err := ReadOnePlay(write(t, content), "")
	return arms, err
}

func TestRowsAndColumnsMayComeInAnyOrder(t *testing.T) {
	got, err := read(t, "Our arms\n\nTo 1;State;ID;Played;to_0;Reward;Start;Count\n"+
		"0,75;1;a;yes;0,25;−2;;\n;0;b;0;1;5;;\n0,5;0;a;no;0,5;1;1;3\n1;1;a;0;;2;;\n0;0;a;1;0,99995;3;1;\n;0;b;1;1;6;;\n")
	want := []Entry{
		{"a", "", 3, 1, [2][]float64{{1, 2}, {3, -2}}, [2][][]float64{{{0.5, 0.5}, {0, 1}}, {{1, 0}, {0.25, 0.75}}}},
		{"b", "", 1, 0, [2][]float64{{5}, {6}}, [2][][]float64{{{1}}, {{1}}}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%v, %v", got, err)
	}
}

func TestWrongTablesAreRefusedWithTheirLine(t *testing.T) {
	const sound = "id,played,state,reward,to_0,to_1,count,start\na,0,0,0,1,0,2,\na,1,0,0,1,0,,\na,0,1,0,1,0,,\na,1,1,7,0.5,0.5,,\n"
	for complaint, edit := range map[string][2]string{
		`:5: the probabilities of arm "a" in this row sum to 0.999`: {"0.5,0.5", "0.5,0.499"},
		":5: to_0 is -0.5; a probability must be":                   {"0.5,0.5", "-0.5,1.5"},
		`:2: arm "a" has no row for state 1 when played`:            {"a,1,1,7,0.5,0.5,,\n", ""},
		`:5: arm "a" has state 0 when played (played 1) on line 3`:  {"a,1,1,7", "a,1,0,7"},
		":5: state is 2; it must be from 0 to 1":                    {"a,1,1,7", "a,1,2,7"},
		`:5: count is 3, but line 2 gives arm "a" 2`:                {"0.5,,", "0.5,3,"},
		":5: start is 2; it must be from 0 to 1":                    {"0.5,,", "0.5,,2"},
		":5: reward has no value":                                   {",7,", ",,"},
		`:7: to_1 is 1, but arm "b" has no rows for state 1`:        {"0.5,,\n", "0.5,,\nb,0,0,0,1,0\nb,1,0,0,0,1\n"},
		":1: the header has to_2 but no to_1":                       {"to_1", "to_2"},
		":1: the header has no column named to_0":                   {"to_0", "to_2"},
	} {
		if _, err := read(t, strings.Replace(sound, edit[0], edit[1], 1)); !fault.IsInput(err) || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want %s", err, complaint)
		}
	}
}

func TestArmsThatAreWrittenAreReadBackTheSame(t *testing.T) {
	arms := []Entry{{
		ID:          "a",
		Count:       1,
		Start:       1,
		Rewards:     [2][]float64{{0, 1}, {2, 3}},
		Transitions: [2][][]float64{{{0.875, 0.125}, {0.75, 0.25}}, {{0.625, 0.375}, {0, 1}}},
	}}
	rows := append([][]string{TwoStates.Columns}, Rows(arms)...)
	got, err := read(t, string(table.CSV(rows)))
	if !reflect.DeepEqual(got, arms) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAnyOfAnArmsRowsMayNameItsGroup(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arms.csv")
	content := "id,played,state,reward,to_0,Group\na,0,0,0,1,\na,1,0,1,1,town\nb,0,0,0,1,hill\nb,1,0,1,1,vale\nc,0,0,0,1,\nc,1,0,1,1,\n"
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := Read(path, "")
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintf("%q %q %q", file.Arms[0].Group, file.Arms[1].Group, file.Arms[2].Group)
	if got != `"town" "hill" ""` || len(file.Warnings) != 1 || !strings.Contains(file.Warnings[0], `:5: group is "vale", but line 4`) {
		t.Errorf("got %s, with %q", got, file.Warnings)
	}
}
