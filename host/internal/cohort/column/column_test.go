package column_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logfile"
)

// read gives each cell, of those that a bar parts, to a person of their own. ask is a flag and its argument,
// and may have pairs for --values after them. It returns the column's kind and each cell's value, and the warnings.
func read(t *testing.T, ask, cells string) (values, warnings string) {
	t.Helper()
	content := "id,period,played,outcome,x,y:date\n"
	for i, cell := range strings.Split(cells, "|") {
		content += fmt.Sprintf("p%03d,1,0,0,%q,%[2]q\n", i, cell)
	}
	path := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	words := strings.Fields(ask)
	format := logfile.Format{Columns: logfile.DefaultColumns, Further: []logfile.Further{{Flag: words[0], Name: words[1]}}}
	format.Values, _ = logfile.ParseValues(words[2:])
	log, err := logfile.Read(path, format)
	if err != nil {
		return "refused", err.Error()
	}

	c := log.Column(words[1])
	var texts []string
	for i := range log.People {
		switch value := c.Now(&log.People[i]); {
		case value == history.Blank || c.Placeholders[value]:
			texts = append(texts, "")
		case c.Kind == history.Category:
			texts = append(texts, c.Texts[value])
		case c.Kind == history.Set:
			texts = append(texts, strings.Join(c.Answers[value], "+"))
		default:
			texts = append(texts, fmt.Sprint(c.Numbers[value]))
		}
	}
	return string(c.Kind) + " " + strings.Join(texts, "|"), strings.Join(log.Warnings, "\n")
}

func TestAColumnIsReadAsAPersonWouldReadIt(t *testing.T) {
	const ages, dates = "21|22|23|24|25|26|27|28", "1970-01-02|1970-01-03|1970-01-04|1970-01-05|1970-01-06|1970-01-07|1970-01-08|1970-01-09"
	for _, c := range []struct{ ask, cells, want, says string }{
		{"--features x", "9.4 km|12 km|NA|0", "number 9.4|12||0", ""},
		{"--features x", "1 year|2 years", "number 1|2", ""},
		{"--features x", "1 250|980", "number 1250|980", ""},
		{"--features x", "1.250,5|2.000|7", "number 1250.5|2000|7", ""},
		{"--features x", "$1,250|$435|12", "number 1250|435|12", ""},
		{"--features x", "1,250|2,500", "number 1250|2500", "taken to set off thousands"},
		{"--features x", "1.250|950", "refused", "could be for decimals or thousands"},
		{"--features x", "1.5|2,5", "refused", "use one decimal mark"},
		{"--features x", ages + "|#N/A|None", "number " + ages + "||", ""},
		{"--features x", "30|#DIV/0!", "number 30|", "a spreadsheet's error"},
		{"--features x", ages + "|1|none", "number " + ages + "|1|", "--values x:none=0"},
		{"--features x x:none=0", ages + "|1|none", "number " + ages + "|1|0", ""},
		{"--features x x:998=NA", "30|998.0", "number 30|", ""},
		{"--features x", ages + "|unknown", "refused", "--values x:unknown=NA"},
		{"--features x", "0|1|2|3 or more", "category 0|1|2|3 or more", ""},
		{"--features x", "1st|2nd|3rd", "category 1st|2nd|3rd", ""},
		{"--features x", "1 km|2 km|3 km|4 km|5 km|6 km|7 km|500 m", "category 1 km|2 km|3 km|4 km|5 km|6 km|7 km|500 m", "in one unit"},
		{"--features x", "06173|6173|06173|10115", "category 06173|06173|06173|10115", ""},
		{"--features x:number", "06173|10115", "number 6173|10115", ""},
		{"--features x", "07|12", "number 7|12", "--features x:category"},
		{"--features x:category", "1|2", "category 1|2", ""},
		{"--features x:number", "Grade 3|Grade 10", "number 3|10", ""},
		{"--features x:number", "3|many", "refused", "not a plain number"},

		{"--features x", "1970-01-02|3 Jan 1970 12:00", "date 1|2.5", ""},
		{"--features x", "19700102|19700201", "date 1|31", ""},
		{"--features x", "13/01/1970|01/02/1970", "date 12|31", ""},
		{"--features x", "02/01/1970|01/02/1970", "refused", "--dates dmy"},
		{"--features x", dates + "|never", "refused", "--values x:never=NA"},
		{"--features x:date", "25570|1970-01-03", "date 1|2", ""},
		{"--features x", "18-24|25-34", "category 18-24|25-34", ""},

		{"--features x", "Fever|None|none|NA|None", "category Fever|None|None||None", ""},
		{"--features x", "+|-|++", "category +|-|++", ""},
		{"--features x", "north east|north west|south east|south west|north|south|very far", "category north east|north west|south east|south west|north|south|very far", ""},
		{"--features x", "1|2|3|1 2|1 3|2 3|3 2 1", "set 1|2|3|1+2|1+3|2+3|1+2+3", ""},
		{"--features x", "tv|tv; radio|radio", "category tv|tv; radio|radio", "--features x:set"},
		{"--features x:set", "tv|Mobile phone, TV|['tv', 'cow']", "set tv|mobile phone+tv|cow+tv", ""},
		{"--features x", "north|north|north|north|nroth", "category north|north|north|north|nroth", "may be misspelt"},
		{"--features x", "w12|w12|w12|w12|w13|team a|team a|team a|team a|team b", "category w12|w12|w12|w12|w13|team a|team a|team a|team a|team b", ""},

		{"--features y:date", "1|2", "number 1|2", ""},
		{"--features y:date:category", "1|2", "category 1|2", ""},
		{"--features x:cateogry", "1|2", "refused", `did you mean "category"`},

		{"--per x", "1.1|1.10|1234567890123456|1234567890123457", "category 1.1|1.10|1234567890123456|1234567890123457", ""},
		{"--per x", "Ann|none|?|--|Unassigned|(blank)|TBD|0|-99|#N/A", "category Ann|||||||||", ""},
		{"--per x", "0|1|2", "category 0|1|2", ""},
		{"--per x", "1|2|3|999", "category 1|2|3|999", "--values x:999=NA"},
		{"--cluster x", "Oak|oak|Oak|OAK|Yew", "category Oak|Oak|Oak|Oak|Yew", "are one cluster"},
	} {
		got, said := read(t, c.ask, c.cells)
		if got != c.want || !strings.Contains(said, c.says) || (said == "") != (c.says == "") {
			t.Errorf("%s of %s:\n%s\n%s", c.ask, c.cells, got, said)
		}
	}
}
