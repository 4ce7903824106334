package report

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/table"
)

// sheet is a CSV file whose rows start with an environment and a budget. Its Error method reports a failed write.
type sheet struct {
	*csv.Writer
	record []string // reused, since an export has millions
}

// newSheet writes the header, with the given columns after those two.
func newSheet(w io.Writer, columns ...string) *sheet {
	s := &sheet{Writer: csv.NewWriter(w)}
	_ = s.Write(append([]string{"environment", "budget"}, columns...))
	return s
}

func (s *sheet) add(c results.Contest, cells ...any) {
	s.record = append(s.record[:0], table.Inert(c.Environment.Name), strconv.Itoa(c.Budget))
	for _, cell := range cells {
		s.record = append(s.record, cellText(cell))
	}
	_ = s.Write(s.record)
}

// cellText writes text so that no spreadsheet takes it for a formula. nil is an empty cell.
func cellText(cell any) string {
	switch v := cell.(type) {
	case string:
		return table.Inert(v)
	case results.Value:
		if v.Number {
			return v.Text
		}
		return table.Inert(v.Text)
	case int:
		return strconv.Itoa(v)
	case float64:
		return exact(v)
	default:
		return ""
	}
}

// exact keeps every digit, and makes NaN an empty cell.
func exact(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
