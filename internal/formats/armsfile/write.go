package armsfile

import (
	"slices"
	"strconv"

	"cobrah/internal/table"
)

// Kind is what [Cohort.Rows] are rows of.
var Kind = table.Kind{
	Name:     "an arms file",
	Columns:  slices.Concat([]string{"id"}, numbers),
	Required: firstNumberColumn + len(dynamics),
	Keys:     1,
}

// Rows spells the ids and arms so that Read gives them back exactly.
func (c *Cohort) Rows() (rows [][]string) {
	for i, id := range c.IDs {
		row := []string{id}
		for _, field := range c.Arms[i].fields() {
			value := *field + 0 // which turns −0 into 0
			row = append(row, strconv.FormatFloat(value, 'f', -1, 64))
		}
		rows = append(rows, row)
	}
	return rows
}
