package xlsx

import "testing"

func TestANumberIsShownByItsStyle(t *testing.T) {
	for _, c := range []struct {
		id                 int
		code, stored, want string
	}{
		{id: 0, stored: "1.5E-3", want: "0.0015"},
		{id: 0, stored: "12345678901234567890", want: "12345678901234567890"},
		{id: 14, stored: "45663", want: "2025-01-06"},
		{id: 14, stored: "254700000000", want: "254700000000"},
		{id: 164, code: "dd/mm/yy", stored: "45663.75", want: "2025-01-06 18:00:00"},
		{id: 164, code: "00000", stored: "20.0", want: "00020"},
		{id: 164, code: "0.00", stored: "20", want: "20"},
	} {
		book := &Book{formats: []format{formatOf(c.id, c.code)}}
		if got := book.asShown(c.stored, 0); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestATextJoinsItsRunsAndUndoesItsEscapes(t *testing.T) {
	if got := (text{Runs: []string{"a_x000A_", "b_x005F_x000A_"}}).String(); got != "a\nb_x000A_" {
		t.Errorf("got %q", got)
	}
}
