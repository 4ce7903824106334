package spec

import "testing"

func TestBudgets(t *testing.T) {
	const refused = 0
	for text, want := range map[string]int{
		"20": 20, "1e2": 100, "29%": 29, "0.1%": 1, "100%": 100, "7.9%": 7,
		"0": refused, "101": refused, "0%": refused, "100.5%": refused, "0.2": refused, "4.000": refused, "many": refused,
	} {
		got := refused
		budget, err := Scalar{Text: text}.Budget()
		if err == nil {
			got, err = budget.At(100, []int{0, 1})
		}
		if got != want || (err != nil) != (want == refused) {
			t.Errorf("%s of 100 arms is %d (%v), want %d", text, got, err, want)
		}
	}
}

func TestBudgetsAsCosts(t *testing.T) {
	const refused = 0
	for text, want := range map[string]int{"2": 2, "500": 500, "30%": 30, "1%": 2, "1": refused, "501": refused} {
		budget, _ := Scalar{Text: text}.Budget()
		got, err := budget.At(100, []int{0, 5, 2})
		if got != want || (err != nil) != (want == refused) {
			t.Errorf("%s for 100 arms is %d (%v), want %d", text, got, err, want)
		}
	}
}

func TestOnlyFiniteDecimalsAreNumbers(t *testing.T) {
	for _, text := range []string{"NaN", ".inf", "1e999", "0x10", "1/2", "0,5", ""} {
		if number, err := (Scalar{Text: text}).Float(); err == nil {
			t.Errorf("%q is read as %v", text, number)
		}
	}
}
