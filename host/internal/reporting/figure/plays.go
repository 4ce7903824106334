package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Plays counts which arms were played in which rounds, for a picture of one run.
type Plays struct {
	horizon         int
	roundsPerColumn int
	counts          [][]int32 // by arm, then by column; nil for an arm never played
}

const (
	// A picture has at most this many cells each way.
	mostColumns, mostRows = 200, 100
	// mostNamedArms is how many rows still have room for their names.
	mostNamedArms = 30
)

// NewPlays returns a count with no plays yet.
func NewPlays(arms, horizon int) *Plays {
	return &Plays{
		horizon:         horizon,
		roundsPerColumn: divideRoundingUp(horizon, mostColumns),
		counts:          make([][]int32, arms),
	}
}

// Add notes a play.
func (p *Plays) Add(arm, round int) {
	if p.counts[arm] == nil {
		p.counts[arm] = make([]int32, p.columns())
	}
	p.counts[arm][(round-1)/p.roundsPerColumn]++
}

func (p *Plays) columns() int { return divideRoundingUp(p.horizon, p.roundsPerColumn) }

// Figure draws a row for each arm, the most played on top. A cell that stands for several arms or rounds is shaded by
// the share of them that have a play.
func (p *Plays) Figure(title string, name func(arm int) string) Figure {
	const frameHeight, rowHeight, leastHeight, mostHeight = 90, 12, 130, 360
	order := p.mostPlayedFirst()
	armsPerRow := divideRoundingUp(len(order), mostRows)
	cells, darkest := p.cells(order, armsPerRow)

	labels := Labels{Title: title, X: "Round", Y: "Arms, from the most played"}
	if armsPerRow > 1 || p.roundsPerColumn > 1 {
		labels.X += " (darker cells have more plays)"
	}
	picture := newPlot(labels, labelSize)
	table := grid{
		cells:       cells,
		firstColumn: float64(p.roundsPerColumn+1) / 2,
		columnStep:  float64(p.roundsPerColumn),
		rowStep:     float64(armsPerRow),
	}
	picture.Add(table.shade(-darkest/5, darkest)) // from below 0, so that one play is not almost white
	picture.X.Tick.Marker = roundTicks{whole: true}
	picture.Y.Tick.Marker = armTicks(order, name)

	height := min(mostHeight, max(leastHeight, rowHeight*len(cells)))
	return Figure{width: 1.6 * standardWidth, height: vg.Length(frameHeight + height), draw: picture.Draw}
}

func (p *Plays) mostPlayedFirst() []int {
	order := make([]int, len(p.counts))
	totals := make([]int32, len(p.counts))
	for arm, counts := range p.counts {
		order[arm] = arm
		for _, count := range counts {
			totals[arm] += count
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(totals[b], totals[a]) })
	return order
}

// cells returns each cell's share of plays, which is NaN for none, and the highest share.
func (p *Plays) cells(order []int, armsPerRow int) (cells [][]float64, highest float64) {
	highest = 1e-9 // so that the shading has a range even if nothing was played
	for arms := range slices.Chunk(order, armsPerRow) {
		row := make([]float64, p.columns())
		for _, arm := range arms {
			for column, count := range p.counts[arm] {
				rounds := min(p.roundsPerColumn, p.horizon-column*p.roundsPerColumn) // the last may have fewer
				row[column] += float64(count) / float64(len(arms)*rounds)
			}
		}
		for column, share := range row {
			highest = max(highest, share)
			if share == 0 {
				row[column] = math.NaN()
			}
		}
		cells = append(cells, row)
	}
	return cells, highest
}

// armTicks names each of a few arms, and counts off many.
func armTicks(order []int, name func(arm int) string) plot.ConstantTicks {
	const roomForName = 90
	var ticks plot.ConstantTicks
	if len(order) <= mostNamedArms {
		for rank, arm := range order {
			ticks = append(ticks, plot.Tick{Value: float64(-rank), Label: shorten(name(arm), textSize, roomForName)})
		}
		return ticks
	}
	counting := roundTicks{whole: true}
	for _, tick := range counting.Ticks(1, float64(len(order))) {
		ticks = append(ticks, plot.Tick{Value: 1 - tick.Value, Label: strconv.Itoa(int(tick.Value))})
	}
	return ticks
}
