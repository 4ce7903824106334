package evaluate

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
)

// A unit is what was drawn: a person or, if the design names them, a cluster.

// clusters are the groups of people that were drawn whole. They are numbered as their column's values are.
type clusters struct {
	column *history.Column
	ofRow  history.ByLine[history.Value]
	// draws has, for each cluster and in order of round, one row to stand for all that were drawn with it.
	draws [][]history.Event
	// drawsBefore counts, for each cluster, the draws of those before it. A last entry counts all.
	drawsBefore []int
}

// countDraws counts the draws of all clusters together.
func (c *clusters) countDraws() int { return c.drawsBefore[len(c.draws)] }

// findDraw returns a drawn row's cluster, and the place of its draw among that cluster's.
func (c *clusters) findDraw(e history.Event) (cluster history.Value, i int) {
	cluster = c.ofRow.At(e.Line)
	i, _ = slices.BinarySearchFunc(c.draws[cluster], e, byRound)
	return cluster, i
}

// numberOfDraw returns the number of a drawn row's draw among those of all clusters.
func (c *clusters) numberOfDraw(e history.Event) int {
	cluster, i := c.findDraw(e)
	return c.drawsBefore[cluster] + i
}

func byRound(a, b history.Event) int { return cmp.Compare(a.Round, b.Round) }

// findClusters puts each drawn row in its cluster, and warns if they were not drawn whole.
func (t *Trial) findClusters(column *history.Column) error {
	log := t.log
	c := &clusters{column: column, draws: make([][]history.Event, len(column.Texts))}
	firstRows := make([]map[int32]history.Event, len(column.Texts)) // by cluster and round
	for cluster := range firstRows {
		firstRows[cluster] = map[int32]history.Event{}
	}

	warned := false
	for i := range log.People {
		p := &log.People[i]
		for _, e := range p.Events {
			e = t.asDrawn(e)
			if !t.drawn(e) {
				continue
			}
			cluster := column.At(p, int(e.Round))
			if cluster == history.Blank {
				return log.At(e).Errorf("%q has no %s, which --cluster needs for everyone who was drawn",
					p.ID, column.Name)
			}
			c.ofRow.Set(e.Line, cluster)
			if column.Placeholders[cluster] && len(firstRows[cluster]) == 0 {
				log.Warnf(log.At(e), "%s is %q, which names no cluster. All who have it are taken for one, "+
					"which is right only if they were drawn together; fill it in", column.Name, column.Texts[cluster])
			}

			first, found := firstRows[cluster][e.Round]
			if !found {
				firstRows[cluster][e.Round] = e
			} else if first.Action != e.Action && !warned {
				t.warnOfSplitCluster(column.Name, column.Texts[cluster], first, e)
				warned = true
			}
		}
	}

	c.drawsBefore = make([]int, len(c.draws)+1)
	for cluster, rows := range firstRows {
		c.draws[cluster] = slices.SortedFunc(maps.Values(rows), byRound)
		c.drawsBefore[cluster+1] = c.drawsBefore[cluster] + len(rows)
	}
	t.clusters = c
	return nil
}

// warnOfSplitCluster is for two rows of one cluster and round that have different actions.
func (t *Trial) warnOfSplitCluster(column, cluster string, first, e history.Event) {
	difference := "only one has a contact"
	if first.Played() && e.Played() {
		difference = "each has another kind of contact"
	}
	t.log.Warnf(t.log.At(e), "%s %q was not drawn whole in %s: of this row and %s, %s. "+
		"If people were drawn one by one, --cluster is not needed. "+
		"If a contact was drawn but failed, give --drawn the column that says who was drawn",
		column, cluster, t.log.Phrase(int(e.Round)), t.log.Line(first), difference)
}

// division is a way to divide the drawn rows into units, which are numbered from 0.
type division struct {
	units  int
	unitOf func(person int, e history.Event) int
}

// divide returns the division into people or clusters. A few clusters may by luck agree too well, so if they are drawn
// anew in each round, their many draws are a second division. Its interval is a floor under the first's width.
func (t *Trial) divide() []division {
	divisions := []division{{units: t.units(), unitOf: t.unitOf}}
	if t.clusters != nil && !t.lasting {
		drawOf := func(_ int, e history.Event) int { return t.clusters.numberOfDraw(e) }
		divisions = append(divisions, division{units: t.clusters.countDraws(), unitOf: drawOf})
	}
	return divisions
}

// units counts the units, which are numbered from 0. Some may have no row that was drawn.
func (t *Trial) units() int {
	if t.clusters == nil {
		return len(t.log.People)
	}
	return len(t.clusters.draws)
}

// unitOf returns the unit of a drawn row, whose person has the given number.
func (t *Trial) unitOf(person int, e history.Event) int {
	if t.clusters == nil {
		return person
	}
	return int(t.clusters.ofRow.At(e.Line))
}

func (t *Trial) unitName(unit int) string {
	if t.clusters == nil {
		return t.log.People[unit].ID
	}
	return t.clusters.column.Texts[unit]
}

// drawsOf yields one row for each round in which a unit was drawn, in order.
func (t *Trial) drawsOf(unit int) iter.Seq[history.Event] {
	if t.clusters != nil {
		return slices.Values(t.clusters.draws[unit])
	}
	return func(yield func(history.Event) bool) {
		for _, e := range t.log.People[unit].Events {
			if t.drawn(e) && !yield(t.asDrawn(e)) {
				return
			}
		}
	}
}

// standsForDraw reports whether a row is the one by which a draw is counted. If clusters' draws last,
// only the first draw of each cluster is known to be new.
func (t *Trial) standsForDraw(e history.Event) bool {
	if !t.drawn(e) || t.clusters == nil {
		return t.drawn(e)
	}
	cluster, i := t.clusters.findDraw(e)
	if t.lasting && i > 0 {
		return false
	}
	return e == t.clusters.draws[cluster][i]
}

// unlikely is the usual level of a test. It serves for logs that are too small to give evidence at falseAlarm.
const unlikely = 0.05

// drawsLast reports whether units keep their action from one round to the next more often than new draws would have it,
// as where they are drawn once for all, or once a season.
func (t *Trial) drawsLast() bool {
	var repeats group // Here a group's "plays" are the draws that repeat the action before.
	probabilityOfAll := 1.0
	for unit := range t.units() {
		var before history.Event
		for e := range t.drawsOf(unit) {
			if before.Round > 0 {
				propensity := t.propensity(e, int(before.Action))
				repeats.add(e, e.Action == before.Action, propensity)
				probabilityOfAll *= propensity
			}
			before = e
		}
	}

	if repeats.plays == repeats.rows {
		return probabilityOfAll < unlikely
	}
	if t.sharing {
		return false // One draw's luck was counted many times.
	}
	return repeats.plays > repeats.expected && repeats.evidence() > math.Log(1/falseAlarm)
}
