package table

import "testing"

func TestNumeralsAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]Numeral{
		"12":           {Value: 12},
		"1.5e3":        {Value: 1500, decimalMark: '.'},
		"0,125":        {Value: 0.125, decimalMark: ','},
		"3.161":        {Value: 3.161, openMark: '.'},
		"-3,161":       {Value: -3.161, openMark: ','},
		"9.4 km":       {Value: 9.4, Unit: "km", decimalMark: '.'},
		"37,5°C":       {Value: 37.5, Unit: "°c", decimalMark: ','},
		"80 m²":        {Value: 80, Unit: "m2"},
		"1 250":        {Value: 1250},
		"1\u202f250,5": {Value: 1250.5, decimalMark: ','},
		"1’250.50":     {Value: 1250.5, decimalMark: '.'},
		"1.250,5":      {Value: 1250.5, decimalMark: ','},
		"1.250.000":    {Value: 1250000, decimalMark: ','},
		"12,34,567":    {Value: 1234567, decimalMark: '.'},
		"1250 €":       {Value: 1250, Unit: "€"},
		"$1,250.00":    {Value: 1250, Unit: "$", decimalMark: '.'},
		"-$5":          {Value: -5, Unit: "$"},
		"R$ -5":        {Value: -5, Unit: "r$"},
		"($5)":         {Value: -5, Unit: "$"},
		"$ -":          {Unit: "$"},
		"KES 900":      {Value: 900, Unit: "kes"},
		"Rs. 1,200":    {Value: 1.2, Unit: "rs", openMark: ','},
		"12 %":         {Value: 12, Unit: "%"},
	} {
		if got, ok := ParseNumeral(text); !ok || got != want {
			t.Errorf("%s: got %+v, %v", text, got, ok)
		}
	}
	for _, text := range []string{
		"", "-", "Ward 3", "CHW 12", "w12", "3 or more", "3+", "<5", "18-24", "1 3 5", "1,2,3", "1.250.5", "1,250.000,5",
		"1.250 000", "2024-01-06", "6.1.2024", "(5", "$5 km", "--5", "NaN", "Inf",
	} {
		if got, ok := ParseNumeral(text); ok {
			t.Errorf("%q is read as %+v", text, got)
		}
	}
}

func TestLikenessJoinsOnlyWhatASpreadsheetMixesUp(t *testing.T) {
	for pair, alike := range map[[2]string]bool{
		{"007", "7.0"}: true, {"+254700", "254700"}: true, {"Oak  Hill", "oak hill"}: true, {"00", "0"}: true,
		{"0", "+"}: false, {"+", "++"}: false, {"0-5", "-5"}: false,
	} {
		if (Likeness(pair[0]) == Likeness(pair[1])) != alike {
			t.Errorf("%q: got %v", pair, !alike)
		}
	}
}
