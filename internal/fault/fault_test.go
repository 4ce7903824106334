package fault

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestAPlacedErrorKeepsItsPartsWhenWrapped(t *testing.T) {
	err := fmt.Errorf("reading: %w", Place{File: "a.csv", Line: 3}.Errorf("cut short: %w", io.EOF))
	placed, ok := errors.AsType[*Placed](err)
	if !ok || placed.Line != 3 || !IsInput(err) || !errors.Is(err, io.EOF) || err.Error() != "reading: a.csv:3: cut short: EOF" {
		t.Error(err)
	}
	if IsInput(io.EOF) {
		t.Error("any error is taken for the user's")
	}
}

func TestAComplaintSuggestsWhatIsNearAndListsWhatIsValid(t *testing.T) {
	for want, valid := range map[string][]string{
		`unknown key "Sede"; there are none`:                            nil,
		`unknown key "Sede"; did you mean "seed"?`:                      {"seed"},
		`unknown key "Sede"; did you mean "seed"? (known: bound, seed)`: {"bound", "seed"},
		`unknown key "Sede" (known: bound)`:                             {"bound"},

		`unknown key "Sede" (known: ` + strings.Repeat("a, ", 49) + `a and 2 more)`: slices.Repeat([]string{"a"}, 52),
	} {
		if got := Unknown("key", "Sede", valid); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestOnlyANearWordIsSuggested(t *testing.T) {
	data, err := os.ReadFile("../../testdata/cases/slips.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		cells := strings.Split(line, ",")
		typed, valid, want := cells[0], strings.Fields(cells[1]), cells[2]
		if got, found := Nearest(typed, valid); got != want || found != (want != "") {
			t.Errorf("for %q among %q it suggests %q, want %q", typed, valid, got, want)
		}
	}
}
