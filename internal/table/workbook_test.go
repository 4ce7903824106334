package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"cobrah/internal/fault"
)

func archive(parts map[string]string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, content := range parts {
		part, _ := w.Create(name)
		_, _ = part.Write([]byte(content))
	}
	_ = w.Close()
	return out.Bytes()
}

// workbook has the header id, value and then the given XML. Style 1 is a date.
func workbook(rows, after, settings string) []byte {
	links := func(links ...string) (text string) {
		for i := 0; i < len(links); i += 2 {
			text += fmt.Sprintf(`<Relationship Id="%s" Type="x/%[1]s" Target="%s"/>`, links[i], links[i+1])
		}
		return "<Relationships>" + text + "</Relationships>"
	}
	return archive(map[string]string{
		"_rels/.rels":                links("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": links("worksheet", "/xl/one.xml", "sharedStrings", "strings.xml", "styles", "styles.xml"),
		"xl/workbook.xml":            `<workbook xmlns:r="r">` + settings + `<sheets><sheet name="Log" r:id="worksheet"/></sheets></workbook>`,
		"xl/strings.xml":             `<sst><si><t>id</t></si><si><r><t>val</t></r><r><t>ue</t></r><rPh><t>sound</t></rPh></si></sst>`,
		"xl/styles.xml":              `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
		"xl/one.xml":                 `<worksheet><sheetData><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>` + rows + `</sheetData>` + after + `</worksheet>`,
	})
}

func contents(data []byte) (string, error) {
	t := &Table{Path: "f"}
	err := t.parse(data, Layout{Required: []string{"id", "value"}})
	return fmt.Sprintf("%q %v %s %v", t.cells, t.lines, t.Notes, err), err
}

var workbooks = []struct{ rows, after, settings, want string }{
	{rows: `<row><c><v>20.0</v></c><c><v>1.5E-3</v></c></row><row><c><v>12345678901234567890</v></c><c t="b"><v>1</v></c></row>`, want: `["20" "0.0015" "12345678901234567890" "1"]`},
	{rows: `<row r="9"><c r="B9"><v>2</v></c><c r="A9"><v>1</v></c></row><row r="4"><c r="A4" t="inlineStr"><is><t>a_x0026_b</t></is></c></row>`, want: `["1" "2" "a&b" ""] [9 4]`},
	{rows: `<row><c s="1"><v>45663.75</v></c><c t="str"><f>""</f><v></v></c><c><f>X()</f></c></row>`, want: `["2025-01-06 18:00:00" ""]`},
	{rows: `<row><c s="1"><v>44201</v></c></row>`, settings: `<workbookPr date1904="1"/>`, want: `["2025-01-06" ""]`},
	{rows: `<row hidden="1"><c><v>1</v></c></row>`, want: `["1" ""] [2] [f:2: rows that are hidden`},
	{rows: `<row><c><v>1</v></c><c><f>A2</f><v/></c></row>`, want: "f:2: cell B2 is a formula with no stored value"},
	{rows: `<row><c><v>1</v></c><c><f>A2</f><v>0</v></c></row>`, settings: `<calcPr fullCalcOnLoad="1"/>`, want: "f:2: cell B2 is a formula with no stored value"},
	{rows: `<row><c t="e"><v>#DIV/0!</v></c></row>`, want: "f:2: cell A2 holds the error #DIV/0!"},
	{rows: `<row><c t="s"><v>x</v></c></row>`, want: "f:2: cell A2 refers to a text that the file lacks"},
	{rows: `<row><c r="A2"><v>1</v></c><c r="A2"><v>2</v></c></row>`, want: "cell A2 has two values"},
	{rows: strings.Repeat(`<row><c><v>1</v></c></row>`, 200) + "<row><c t=\"str\"><v>\v</v></c></row>", want: `f:202: sheet "Log" is damaged`},
	{rows: `<row><c><v>1</v></c><c><v>1</v></c></row><row><c><v>2</v></c></row>`, after: `<mergeCells><mergeCell ref="B2:B3"/></mergeCells>`, want: "f:2: cells B2:B3 are merged"},
}

func TestAWorkbookHidesNothing(t *testing.T) {
	for _, c := range workbooks {
		if got, _ := contents(workbook(c.rows, c.after, c.settings)); !strings.Contains(got, c.want) {
			t.Errorf("got %.300s, want %s", got, c.want)
		}
	}
	if got, _ := contents(archive(map[string]string{"log.csv": "id,value\n"})); !strings.Contains(got, "a zip archive, not a workbook") {
		t.Error(got)
	}
}

func TestIDsAreWrittenAsTextCells(t *testing.T) {
	data, err := XLSX([][]string{{"id", "value"}, {"007", "0.5"}, {"1e5", "Inf"}, {"=A1", ""}})
	if got, _ := contents(data); err != nil || !strings.HasPrefix(got, `["007" "0.5" "1e5" "Inf" "=A1" ""]`) {
		t.Error(got, err)
	}
}

func FuzzSheet(f *testing.F) {
	for _, c := range workbooks[:9] {
		f.Add(c.rows, c.after, c.settings)
	}
	f.Fuzz(func(t *testing.T, rows, after, settings string) {
		if _, err := contents(workbook(rows, after, settings)); err != nil && !fault.IsInput(err) {
			t.Errorf("an error that does not blame the file: %v", err)
		}
	})
}

// Without quotes, every line under the header is a row or is counted as void.
func FuzzText(f *testing.F) {
	f.Add("a,1\n,\nb,2\n")
	f.Add("\"a\nb\",1\nc\"d,2\n")
	f.Fuzz(func(t *testing.T, body string) {
		table := &Table{Path: "f"}
		if err := table.parse([]byte("id,value\n"+body), Layout{Required: []string{"id", "value"}}); err != nil || strings.ContainsAny(body, "\"\r\x1a\ufeff") {
			if err != nil && !fault.IsInput(err) {
				t.Errorf("an error that does not blame the file: %v", err)
			}
			return
		}
		if lines := len(strings.FieldsFunc(body, func(r rune) bool { return r == '\n' })); table.Len()+len(table.Void) != lines {
			t.Errorf("%d lines gave %d rows and %d void", lines, table.Len(), len(table.Void))
		}
	})
}

func TestAMergeIsNamedBeforeTheRowThatItEmpties(t *testing.T) {
	rows := `<row><c><v>1</v></c><c><v>1</v></c></row><row><c r="B3"><v>2</v></c></row>`
	table := &Table{Path: "f", visit: func(t *Table) error {
		_, err := t.ID(0, 0)
		return err
	}}
	err := table.parse(workbook(rows, `<mergeCells><mergeCell ref="A2:A3"/></mergeCells>`, ""), Layout{Required: []string{"id", "value"}})
	if err == nil || !strings.Contains(err.Error(), "f:2: cells A2:A3 are merged") {
		t.Error(err)
	}
}

func TestAVisibleSheetGoesBeforeAHiddenOne(t *testing.T) {
	for header, want := range map[string]string{"value": `["new" "1"]`, "other": `["old" "1"]`} {
		book := excelize.NewFile()
		_, _ = book.NewSheet("New")
		for sheet, rows := range map[string][][]any{"Sheet1": {{"id", "value"}, {"old", 1}}, "New": {{"id", header}, {"new", 1}}} {
			_ = book.SetSheetRow(sheet, "A1", &rows[0])
			_ = book.SetSheetRow(sheet, "A2", &rows[1])
		}
		book.SetActiveSheet(1)
		_ = book.SetSheetVisible("Sheet1", false)
		data, _ := book.WriteToBuffer()

		table := &Table{Path: "f"}
		err := table.parse(data.Bytes(), Layout{Required: []string{"id", "value"}})
		warned := strings.Contains(fmt.Sprint(table.Warnings), `"Sheet1" is hidden`)
		if err != nil || fmt.Sprintf("%q", table.cells) != want || warned != (header == "other") {
			t.Errorf("%s: %q, %q, %v", header, table.cells, table.All(), err)
		}
	}
}

func TestALongCodeIsWrittenAsText(t *testing.T) {
	for text, isNumber := range map[string]bool{"1234567890123456": false, "254712345678": false, "-1234567890123456": false, "12345": true, "0.5": true} {
		if _, got := workbookValue(text).(float64); got != isNumber {
			t.Errorf("%s is written as %T", text, workbookValue(text))
		}
	}
}

func TestAWorkbookWhoseFormulasWouldBeLostIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arms.xlsx")
	old := workbook(`<row><c><v>1</v></c><c><f>A2*2</f><v>2</v></c></row>`, "", "")
	if err := os.WriteFile(path, old, 0o666); err != nil {
		t.Fatal(err)
	}
	target, err := OpenTarget(path, "", Kind{Columns: []string{"id"}, Required: 1, Keys: 1})
	if err != nil {
		t.Fatal(err)
	}
	note, err := target.Write([][]string{{"1"}})
	kept, _ := os.ReadFile(path + ".old1")
	if err != nil || !strings.Contains(note, "formulas") || !bytes.Equal(kept, old) {
		t.Errorf("%q, %v", note, err)
	}
}
