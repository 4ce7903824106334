package logfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logcheck"
	"cobrah/internal/fault"
)

const (
	header = "id,period,played,outcome\n"
	clean  = header + "00020,1,1,0\n00020,2,0,\nZoë,1,0,1\nZoë,3,1,1\n"
	want   = "3 rounds; 00020: 1 true true false, 2 false false false,; Zoë: 1 false true true, 3 true true true,"
)

func write(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t testing.TB, content string, format Format) (*history.Log, error) {
	format.Columns = DefaultColumns
	return Read(write(t, "log.csv", content), format)
}

func read(t testing.TB, content string, format Format) (string, error) {
	log, err := open(t, content, format)
	if err != nil {
		return "", err
	}
	return describe(log), nil
}

func describe(log *history.Log) string {
	var text strings.Builder
	fmt.Fprint(&text, log.Rounds, " rounds")
	for _, p := range log.People {
		fmt.Fprint(&text, "; ", p.ID, ":")
		for _, e := range p.Events {
			fmt.Fprint(&text, " ", e.Round, e.Played(), e.Observed, e.Success, ",")
		}
	}
	return text.String()
}

func by(period string) Format { return Format{Options: calendar.Options{Period: period}} }

func encode(to encoding.Encoding, text string) string {
	encoded, _ := to.NewEncoder().String(text)
	return encoded
}

func dated(first, second, third string) string {
	return header + fmt.Sprintf("00020,%s,1,0\n00020,%s,0,\nZoë,%[1]s,0,1\nZoë,%[3]s,1,1\n", first, second, third)
}

// workbook stores the id as a padded number, and periods as dates.
func workbook() string {
	book := excelize.NewFile()
	_ = book.SetCellValue("Sheet1", "A1", "Notes come first")
	_, _ = book.NewSheet("Data")
	day := func(d int) time.Time { return time.Date(2024, 2, d, 0, 0, 0, 0, time.UTC) }
	for i, row := range [][]any{{"Visits"}, {}, {"ID", "Period", "Played", "Outcome"}, {20, day(1), true, 0}, {20, day(2), false}, {"Zoë", day(1), 0, 1}, {"Zoë", day(3), "yes", 1.0}} {
		_ = book.SetSheetRow("Data", fmt.Sprint("A", i+1), &row)
	}
	padded, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new("00000")})
	_ = book.SetCellStyle("Data", "A4", "A5", padded)
	data, _ := book.WriteToBuffer()
	return data.String()
}

type variant struct {
	content string
	format  Format
}

var (
	daily    = by("day")
	variants = map[string]variant{
		"clean":                     {content: clean},
		"byte-order mark and CRLF":  {content: "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n")},
		"CR":                        {content: strings.ReplaceAll(clean, "\n", "\r")},
		"UTF-16 with tabs":          {content: encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, ",", "\t"))},
		"UTF-16 without a mark":     {content: encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean)},
		"Windows-1252":              {content: encode(charmap.Windows1252, clean)},
		"a named code page":         {encode(charmap.Macintosh, clean), Format{Encoding: "macintosh"}},
		"a zero-width space":        {content: strings.Replace(clean, "Zo", "Z\u200bo", 1)},
		"decomposed letters":        {content: strings.Replace(clean, "ë", "e\u0308", 1)},
		"semicolons, decimal comma": {content: "sep=;\nid;period;played;outcome\n00020;1,0;1,0;0,0\n00020;2;0;\nZoë;1;0;1\nZoë;3;1;1\n;;;\n"},
		"a title, words, disorder": {content: "Visits, spring\n\n,,\nNote, OUTCOME ,Id,Played,Period\n5'11\",TRUE,Zoë,yes,3\n,NA,00020,No,2\n\n" +
			"\"a, b\",false,00020,Y,1\n,1,Zoë,0,1\n,1,Zoë,0,1\n"},
		"two files joined":        {content: header + "00020,1,1,0\n00020,2,0\n" + header + "Zoë,1,0,1\nZoë,3,1,1"},
		"periods from 0":          {content: dated("0", "1", "2")},
		"ISO dates":               {dated("2024-02-28", "2024-02-29T09:30:00", "2024-03-01"), daily},
		"day first":               {dated("12.01.2024", "13.01.2024", "14.01.2024"), daily},
		"month first":             {dated("1/12/24", "1/13/24 9:30 AM", "1/14/24"), daily},
		"a stated order":          {dated("01/02/2024", "02/02/2024", "03/02/2024"), Format{Options: calendar.Options{Period: "day", Dates: "dmy"}}},
		"weeks from Monday":       {dated("7 Jan 2024", "8-Jan-24", `"January 21, 2024"`), by("week")},
		"spaces, as R writes":     {content: `"id" "period" "played" "outcome"` + "\n" + strings.ReplaceAll(strings.Replace(clean[len(header):], ",\n", ",NA\n", 1), ",", " ")},
		"a note of several lines": {content: "id,period,played,outcome,note\n00020,1,1,0,\"called at 9,\nno answer, twice, so left a card\"\n00020,2,0,\nZoë,1,0,1\nZoë,3,1,1\n"},
		"xlsx":                    {workbook(), daily},
	}
)

func TestLogsAsPeopleSaveThem(t *testing.T) {
	for name, v := range variants {
		if got, err := read(t, v.content, v.format); got != want {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestWhatIsAmbiguousOrWrongIsRefusedWithItsLine(t *testing.T) {
	for complaint, v := range map[string]variant{
		":2: period is \"01/02/2024\", which could have the day or the month first": {dated("01/02/2024", "02/02/2024", "03/02/2024"), daily},
		":5: period is \"1/15/2024\", which does not fit":                           {dated("13/1/2024", "14/1/2024", "1/15/2024"), daily},
		`:2: period is "2024-01-01", which is a date`:                               {content: dated("2024-01-01", "2024-01-02", "2024-01-03")},
		`:4: period is "2024-02-01", which is a date`:                               {content: workbook()},
		":3: this row conflicts with line 2":                                        {dated("2024-01-01", "2024-01-02", "2024-01-09"), by("week")},
		":6: this row conflicts with line 5":                                        {content: clean + "Zoë,3,1,0\n"},
		":5: period is \"1.000\", where the mark could be":                          {content: dated("1", "2", "1.000")},
		":5: period is \"2.5\", which is not a whole number":                        {content: dated("1", "2", "2.5")},
		"the limit is 100000":                                                       {content: dated("1", "2", "1e9")},
		":6: outcome is \"2\"":                                                      {content: clean + "a,1,1,2\n"},
		":6: played is \"\"":                                                        {content: clean + "a,1,,1\n"},
		":6: id is empty":                                                           {content: clean + ",1,1,1\n"},
		":6: the row has 5 cells":                                                   {content: clean + "Lee, Ann,1,1,1\n"},
		":6: a quote that opens here is not properly closed by line 7":              {content: clean + "\"a,1,1,1\nb,1,1,1\n"},
		":7: a quote that opens here":                                               {content: clean + "a\"b,1,1,1\n\"c,1,1,1\nd,1,1,1\n"},
		":1: columns 3 and 5 are both named played":                                 {content: "id,period,played,outcome,Played\n"},
		":1: the header has no column named outcome":                                {content: "id,period,played,result\n"},
		":2: this is not text":                                                      {content: header + "\x00"},
		":6: this line is not UTF-8":                                                {content: clean + "Zo\xeb,4,1,1\n"},
		":2: a quote that opens here is closed only on line 4":                      {content: "id,period,played,outcome,note\na,1,1,1,\"\nb,1,1,0,x\nc,1,1,0,\"\n"},
		":1: a quote that opens here is closed only on line 2":                      {content: "id,period,played,outcome,\"note\na,1,1,1,\"\nb,1,1,0,x\n"},
		":2: two stray quotes":                                                      {content: "id,period,a,b,played,outcome\na,1,\",\",1,1\n"},
		"row.names = FALSE":                                                         {content: header + "\"1\",a,1,1,1\n"},
		"looks like a wide table":                                                   {content: "id,2025-01-06,2025-01-13,2025-01-20\na,1,0,1\n"},
		"with a column for each period":                                             {content: "id,visit_1,taken_1,visit_2,taken_2\na,1,0,1,1\n"},
		"compressed with zstd":                                                      {content: "\x28\xb5\x2f\xfd"},
		"unpacked: unexpected EOF":                                                  {content: zipped(clean)[:40]},
		":6: id is #REF!":                                                           {content: clean + "#REF!,1,1,1\n"},
		":6: period has no value":                                                   {content: clean + "Total,,2,2\n"},
		":6: period is \"400\", which lies 397 periods from the rest":               {content: clean + "a,400,1,1\na,2,1,1\n"},
		":6: period is \"#DIV/0!\", which is neither":                               {content: clean + "a,#DIV/0!,1,1\n"},
		"the file is empty":                                                         {},
	} {
		if _, err := read(t, v.content, v.format); !fault.IsInput(err) || !strings.Contains(err.Error(), complaint) {
			t.Errorf("got %v, want %s", err, complaint)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, v := range variants {
		f.Add(v.content, v.format.Period != "")
	}
	f.Fuzz(func(t *testing.T, content string, dates bool) {
		format := Format{}
		if dates {
			format = daily
		}
		log, err := open(t, content, format)
		if err == nil {
			logcheck.Check(log, false)
			_, err = logcheck.Feedback(log, "")
			log.Phrase(log.Rounds + 1)
		}
		if err != nil && (!fault.IsInput(err) || !strings.Contains(err.Error(), "log.csv")) {
			t.Errorf("an error that does not blame the file: %v", err)
		}
	})
}
