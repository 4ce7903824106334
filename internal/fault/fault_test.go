package fault

import (
	"errors"
	"fmt"
	"io"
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

func TestUnknown(t *testing.T) {
	for want, valid := range map[string][]string{
		`unknown key "Sede"; there are none`:                            nil,
		`unknown key "Sede"; did you mean "seed"?`:                      {"seed"},
		`unknown key "Sede"; did you mean "seed"? (known: bound, seed)`: {"bound", "seed"},
	} {
		if got := Unknown("key", "Sede", valid); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}
