package armsfile

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"cobrah/internal/table"
)

func read(t testing.TB, content string) (*Cohort, error) {
	path := filepath.Join(t.TempDir(), "arms.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path, "", true)
}

const header = "id;d1;d2;q1;q2;k1;k2;theta;b0;a0;Theta Min;group\n"

func TestEveryColumnLandsInItsPlace(t *testing.T) {
	got, err := read(t, header+"007;0,1;0,2;−1,234;4e-1;0,5;-0,6;-0,7;0,8;0,9;-2;north\n=x;1;1;0;0;0;0;0;0;0;;\n'=y;1;1;0;0;0;0;0;0;0;NA;north\n")
	if err != nil {
		t.Fatal(err)
	}
	want := Row{0.1, 0.2, -1.234, 0.4, 0.5, -0.6, -0.7, 0.8, 0.9, Range{-2, 1}, Unit, Unit}
	if got.Arms[0] != want || got.Arms[1].ThetaBox != Unit || !reflect.DeepEqual([]any{got.IDs, got.Groups.Numbers()}, []any{[]string{"007", "=x", "=y"}, []int{0, 1, 0}}) {
		t.Errorf("%+v", got)
	}
}

func TestWrongArmsAreRefusedWithTheirLine(t *testing.T) {
	for rows, complaint := range map[string]string{
		"a;0,5;0.5;0;0;0;0;0;0;0":                    `:2: d2 is "0.5", but line 2 has ',' as its decimal mark`,
		"a;0;0;0;0;0;0;1,5;0;0":                      ":2: theta is 1.5; it must be from 0 to 1; the columns theta_min",
		"a;0;0;0;0;0;0;0;0;0;2":                      ":2: theta_min is 2",
		"a;0;0;inf;0;0;0;0;0;0":                      `:2: q1 is "inf", which is not a plain number`,
		"a;50%;0;0;0;0;0;0;0;0":                      "not a plain number",
		"a;0;0;0;0;0;0;0;0":                          ":2: a0 has no value",
		"a;0;0;0;0;0;0;0;0;0\n\na;0;0;0;0;0;0;0;0;0": `:4: id "a" is also on line 2`,
		"": "no rows under the header",
	} {
		if _, err := read(t, header+rows); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want %s", err, complaint)
		}
	}
}

func FuzzWhatIsReadSurvivesWriting(f *testing.F) {
	f.Add(header + "'=a;0,1;0,2;-1;4e-1;0,5;-0,6;-0,7;0,8;0,9;-2\n\"b,\"\"c\";1;1;0;0;0;0;0;0;0")
	f.Fuzz(func(t *testing.T, content string) {
		first, err := read(t, content)
		if err != nil {
			return
		}
		path := filepath.Join(t.TempDir(), "written.csv")
		target, err := table.OpenTarget(path, "", Kind)
		if err == nil {
			_, err = target.Write(first.Rows())
		}
		if err != nil {
			t.Fatal(err)
		}
		if second, err := Read(path, "", true); err != nil || !reflect.DeepEqual(first.Arms, second.Arms) || !reflect.DeepEqual(first.IDs, second.IDs) {
			t.Errorf("%+v became %+v, %v", first, second, err)
		}
	})
}

func TestTheTypicalArmIsARealOneWithEveryonesBox(t *testing.T) {
	arms := []Row{{D1: 0.1, Q2: 0.9, Theta: 3, ThetaBox: Range{0, 3}}, {D1: 0.5, Q2: 0.1, Theta: 1, ThetaBox: Range{-1, 1}}, {D1: 0.6, Q2: 0.15, Theta: 2, ThetaBox: Range{1, 2}}}
	if got := Typical(arms); got != (Row{D1: 0.5, Q2: 0.1, Theta: 2, ThetaBox: Range{-1, 3}}) {
		t.Errorf("%+v", got)
	}
}

func TestOneGroupUnderTwoNamesGetsAWarning(t *testing.T) {
	for groups, want := range map[string]string{
		"North|South|north":     `:4: names that differ only by case`,
		"North-East|north east": `"North-East" (line 2) and "north east" (line 3)`,
		"1|2|1.0":               `"1" (line 2) and "1.0" (line 4)`,
		"North|Ｎｏｒｔｈ":           `"North" (line 2) and`,
		"07|7":                  `"07" (line 2) and "7" (line 3)`,
		"NA|NA":                 `"NA" is taken for the name of a group`,
		"North|South|North||":   "",
		"0|1|-1|1.1|11|A|A-|A+": "",
		"Zoë|Zoe\u0308":         "",
	} {
		content := header
		for i, group := range strings.Split(groups, "|") {
			content += fmt.Sprintf("p%d;0;0;0;0;0;0;0;0;0;;%s\n", i, group)
		}
		got, err := read(t, content)
		if err != nil {
			t.Fatal(err)
		}
		said := strings.Join(got.Notes, "\n")
		if !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s: got %q, want %q", groups, said, want)
		}
	}
}

func TestAModelTellsOfTheArmsAskedForAndHidesTheirState(t *testing.T) {
	model := Model{Arms: []Row{{D1: 0.1, Theta: 1}, {D1: 0.5}, {D1: 0.6}}, Steepness: 2}
	known := model.Knowledge([]int{2, -1, 0})
	if !reflect.DeepEqual(known["d1"], []float64{0.6, 0.5, 0.1}) || known["steepness"][2] != 2 || known["theta"] != nil {
		t.Errorf("%v", known)
	}
}

func TestGroupsAreToldAsACategoryUnlessThereAreTooMany(t *testing.T) {
	if got := fmt.Sprint(Groups{"north", "", "south", "north"}.Features()); got != "map[group=north:[1 0 0 1] group=south:[0 0 1 0]]" {
		t.Error(got)
	}
	var many Groups
	for i := range mostGroupsTold + 1 {
		many = append(many, fmt.Sprint(i))
	}
	if many.Features() != nil || len(many[1:].Features()) != mostGroupsTold || (Groups{"", ""}).Features() != nil {
		t.Error("the limit on groups is not kept")
	}
}
