package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Plays gathers who was played when.
type Plays struct {
	horizon, step int
	counts        [][]int32 // by arm, then by stretch of step rounds
}

// A picture has at most this many cells each way.
const mostColumns, mostRows = 200, 100

// NewPlays starts with none.
func NewPlays(arms, horizon int) *Plays {
	return &Plays{horizon, (horizon + mostColumns - 1) / mostColumns, make([][]int32, arms)}
}

// Add notes a play.
func (p *Plays) Add(arm, round int) {
	if p.counts[arm] == nil {
		p.counts[arm] = make([]int32, p.columns())
	}
	p.counts[arm][(round-1)/p.step]++
}

func (p *Plays) columns() int { return (p.horizon + p.step - 1) / p.step }

// Figure has a row for each arm, the most played on top. A cell that stands for several arms or
// rounds is shaded by the share of them with a play.
func (p *Plays) Figure(title string, name func(arm int) string) Figure {
	const namedRows = 30
	order, totals := make([]int, len(p.counts)), make([]int32, len(p.counts))
	for arm, counts := range p.counts {
		order[arm] = arm
		for _, count := range counts {
			totals[arm] += count
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(totals[b], totals[a]) })
	rise := (len(order) + mostRows - 1) / mostRows
	var cells [][]float64
	most := 1e-9
	for arms := range slices.Chunk(order, rise) {
		row := make([]float64, p.columns())
		for _, arm := range arms {
			for column, count := range p.counts[arm] {
				row[column] += float64(count) / float64(len(arms)*min(p.step, p.horizon-column*p.step))
			}
		}
		for column, share := range row {
			if most = max(most, share); share == 0 {
				row[column] = math.NaN()
			}
		}
		cells = append(cells, row)
	}
	labels := Labels{Title: title, X: "Round", Y: "Arms, from the most played"}
	if rise*p.step > 1 {
		labels.X += " (darker cells have more plays)"
	}
	picture := newPlot(labels, 11)
	picture.Add(grid{cells, float64(p.step+1) / 2, float64(p.step), float64(rise)}.shade(-most/5, most))
	var ticks plot.ConstantTicks
	for rank := 0; rank < len(order) && len(order) <= namedRows; rank++ {
		ticks = append(ticks, plot.Tick{Value: float64(-rank), Label: shorten(name(order[rank]), 10, 90)})
	}
	if ticks == nil {
		for _, tick := range (roundTicks{whole: true}).Ticks(1, float64(len(order))) {
			ticks = append(ticks, plot.Tick{Value: 1 - tick.Value, Label: strconv.Itoa(int(tick.Value))})
		}
	}
	picture.X.Tick.Marker, picture.Y.Tick.Marker = roundTicks{whole: true}, ticks
	return Figure{1.6 * width, 90 + vg.Length(min(360, max(130, 12*len(cells)))), picture.Draw}
}
