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
		{id: 164, code: `0\ _D_M`, stored: "105", want: "105"},
		{id: 164, code: `*y0`, stored: "105", want: "105"},
		{id: 164, code: "0.00", stored: "20", want: "20"},
	} {
		book := &Book{formats: []format{formatOf(c.id, c.code)}}
		if got := book.asShown(c.stored, 0); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestAnIDIsLabelledAsItsStyleShowsIt(t *testing.T) {
	for _, c := range []struct{ code, kind, stored, want string }{
		{code: `"P"000`, stored: "1", want: "P001"},
		{code: `"P"000`, stored: "12345", want: "P12345"},
		{code: `\P000;;`, stored: "7.0", want: "P007"},
		{code: `[Blue]"id-"#"/A"`, stored: "42", want: "id-42/A"},
		{code: `000\-000`, stored: "1234", want: "001-234"},
		{code: `(000) 000-0000`, stored: "5551234567", want: "(555) 123-4567"},
		{code: `"KE"General`, stored: "90", want: "KE90"},
		{code: `"KE"@`, kind: "str", stored: "ab", want: "KEab"},
		{code: `"P"000`, kind: "str", stored: "12"},
		{code: `"P"000`, stored: "1.5"},
		{code: `"$"#,##0.00`, stored: "3"},
		{code: `0_)`, stored: "3"},
		{code: `"Yes";;"No"`, stored: "1"},
		{code: `dd/mm/yy`, stored: "45663"},
	} {
		book := &Book{formats: []format{formatOf(164, c.code)}}
		cell := storedCell{Kind: c.kind, Value: &c.stored}
		value, _ := book.value(cell)
		if got := book.label(cell, value); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestATextJoinsItsRunsAndUndoesItsEscapes(t *testing.T) {
	if got := (text{Runs: []string{"a_x000A_", "b_x005F_x000A_"}}).String(); got != "a\nb_x000A_" {
		t.Errorf("got %q", got)
	}
}
