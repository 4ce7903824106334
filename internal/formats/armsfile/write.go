package armsfile

import (
	"slices"
	"strconv"

	"cobrah/internal/table"
)

// Kind is what [Cohort.Rows] are rows of.
var Kind = table.Kind{Name: "an arms file", Columns: slices.Concat([]string{"id"}, numbers), Required: 1 + len(dynamics), Keys: 1}

// Rows spells the ids and arms so that Read gives them back exactly.
func (c *Cohort) Rows() (rows [][]string) {
	for i, id := range c.IDs {
		row := []string{id}
		for _, field := range c.Arms[i].fields() {
			row = append(row, strconv.FormatFloat(*field+0, 'f', -1, 64))
		}
		rows = append(rows, row)
	}
	return rows
}
