package table

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/fault"
)

func TestAFileIsWrittenAsItsNameSays(t *testing.T) {
	rows := [][]string{{"id", "value"}, {"a", "1"}}
	for name, start := range map[string]string{
		"f.csv":    "id,value\n",
		"f":        "id,value\n",
		"f.tsv":    "id\tvalue\n",
		"F.XLSX":   "PK\x03\x04",
		"f.csv.gz": "\x1f\x8b",
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := Write(path, rows); err != nil {
			t.Fatal(err)
		}
		if data, _ := os.ReadFile(path); !bytes.HasPrefix(data, []byte(start)) {
			t.Errorf("%s starts with %.10q", name, data)
		}
		if table, err := Read(path, Layout{Required: rows[0]}); err != nil || table.Text(0, 1) != "1" {
			t.Errorf("%s is not read back: %v", name, err)
		}
	}
	for _, name := range []string{"f.xls", "f.parquet", "f.json.gz"} {
		if err := Write(filepath.Join(t.TempDir(), name), rows); !fault.IsInput(err) {
			t.Errorf("%s: got %v, want a refusal", name, err)
		}
	}
}

// someIDs returns what cells made of awkward pieces are read as.
func someIDs(n int) []string {
	pieces := []string{
		"a", "12", "007", "\n", "\r", "\r\n", ",", ",1,", "\t", ";", "|", " ", `"`, "'", "=", `="`, "+", "-", "@",
		"\ufeff", "\u200b", "\u00a0", "\u0308", "\x01", "\x1a", "\x00", "_x000A_", "<", "&", "id", "\ufffd", "\uffff",
	}
	rng := rand.New(rand.NewPCG(1, 2))
	var ids []string
	for len(ids) < n {
		var cell strings.Builder
		for range 1 + rng.IntN(6) {
			cell.WriteString(pieces[rng.IntN(len(pieces))])
		}
		table := &Table{names: []string{"id"}, lines: []int{2}, cells: []string{trim(cell.String())}}
		if id, err := table.ID(0, 0); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

func TestEveryIDIsReadBackAsItWasWritten(t *testing.T) {
	for _, name := range []string{"f.csv", "f.tsv", "f.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		ids := someIDs(3000)
		if name == "f.xlsx" {
			if err := Write(path, [][]string{{"a\x01"}}); !fault.IsInput(err) {
				t.Errorf("an id that a workbook cannot hold gives %v", err)
			}
			ids = slices.DeleteFunc(ids, func(id string) bool { return !fitsACell(id) })
		}
		rows := [][]string{{"id", "score", "selected"}}
		for _, id := range ids {
			rows = append(rows, []string{id, "0.5", "1"})
		}
		if err := Write(path, rows); err != nil {
			t.Fatal(err)
		}
		table, err := Read(path, Layout{Required: rows[0]})
		if err != nil {
			t.Fatal(err)
		}
		for row, want := range ids {
			if got, err := table.ID(row, 0); got != want {
				t.Fatalf("%s: %q became %q, %v", name, want, got, err)
			}
		}
	}
}

func TestStrayQuotesAmongIDsAreStillRefused(t *testing.T) {
	for _, text := range []string{
		"id\n\"a\nb\nc\"\n",
		"id,note\n\"a,x\nb\",y\n",
		"id,note,more\n\",x,y\n\",x,y\n",
		"note,id,more\nx,\"a,y\nx,b\",y\n",
	} {
		err := (&Table{Path: "f"}).parse([]byte(text), Layout{Required: []string{"id"}})
		if err == nil || !strings.Contains(err.Error(), "f:2: a quote that opens here") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestAReplacedWorkbookKeepsItsFurtherColumns(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arms.xlsx")
	if err := Write(path, [][]string{{"id", "phone", "value"}, {"a", "0700", "1"}}); err != nil {
		t.Fatal(err)
	}
	kind := Kind{Name: "a test", Columns: []string{"id", "value"}, Required: 2, Keys: 1}
	target, err := OpenTarget(path, "", kind)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := target.Write([][]string{{"a", "2"}}); err != nil {
		t.Fatal(err)
	}
	table, err := Read(path, Layout{Required: []string{"value", "phone"}})
	if err != nil || !table.Workbook || table.Text(0, 0) != "2" || table.Text(0, 1) != "0700" {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestAWorkbookWithACellUnderNoHeadingIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arms.xlsx")
	if err := Write(path, [][]string{{"id", "value"}, {"a", "1", "call after five"}}); err != nil {
		t.Fatal(err)
	}
	_, err := OpenTarget(path, "", Kind{Name: "a test", Columns: []string{"id", "value"}, Required: 2, Keys: 1})
	if err == nil || !strings.Contains(err.Error(), "under no heading") {
		t.Errorf("got %v", err)
	}
}
