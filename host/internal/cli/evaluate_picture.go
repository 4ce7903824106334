package cli

import (
	"math"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/wording"
)

// checkPicture refuses a file that could not be written, before any policy is run.
func (f *evaluateFlags) checkPicture() error {
	if f.picture == "" {
		return nil
	}
	if _, known := figure.FormatOf(f.picture); !known {
		return fault.Inputf("--picture is %q; its name must end in .svg, .pdf or .png", f.picture)
	}
	_, err := files.Occupied(f.picture)
	return err
}

// draw writes the picture, if one is wanted.
func (f *evaluateFlags) draw(results evaluate.Results, trial *evaluate.Trial) error {
	if f.picture == "" {
		return nil
	}

	var lines, levels []figure.Line
	for i, policy := range results.Policies {
		line := figure.Line{Name: policy.Name, Style: figure.StyleOf(i)}
		for j, e := range policy.Effects {
			line.Points = append(line.Points, pointOf(e, results.Budgets[j]))
		}
		lines = append(lines, line)
	}
	for _, list := range results.Recorded {
		point := pointOf(list.Effect, list.Budget)
		lines = append(lines, figure.Line{Name: list.Name, Style: figure.StyleOf(len(lines)), Points: []figure.Point{point}})
	}
	for i, e := range results.Everyone {
		level := figure.Line{Name: results.EveryoneName(i + 1), Points: []figure.Point{pointOf(e, 0)}}
		if len(results.Everyone) > 1 {
			level.Style = figure.StyleOf(len(lines) + i)
		} else {
			level.Name += ", for comparison"
			level.Style = figure.Reference()
		}
		levels = append(levels, level)
	}

	format, _ := figure.FormatOf(f.picture)
	data, err := figure.Effects(f.pictureLabels(results, trial, lines), lines, levels).As(format)
	if err != nil {
		return err
	}
	if err := files.Replace(f.picture, data); err != nil {
		return err
	}
	say("Wrote %s", f.picture)
	return nil
}

// pointOf places the effect for each unit of cost. With one kind of contact, that is the effect of a contact.
func pointOf(e evaluate.Effect, budget int) figure.Point {
	difference, halfWidth := e.PerCost()
	return figure.Point{X: float64(budget), Y: difference, HalfWidth: halfWidth}
}

func (f *evaluateFlags) pictureLabels(
	results evaluate.Results, trial *evaluate.Trial, lines []figure.Line,
) figure.Labels {
	unit, budget := "one contact", "Budget: the most people on each period's list"
	if f.drawn != "" {
		unit = "being drawn"
	}
	if results.Kinds.Named() {
		unit, budget = "one unit of cost", "Budget: the most that each period's list may cost"
	}

	title := "What " + unit + " adds among those listed, with 95% intervals"
	for _, line := range lines {
		for _, point := range line.Points {
			if math.IsNaN(point.HalfWidth) && !math.IsNaN(point.Y) {
				title = "What " + unit + " adds, with 95% intervals (× has none)"
			}
		}
	}
	measure := "Added to the " + trial.Measure()
	if f.ahead > 0 {
		measure += " in " + wording.Count(1+f.ahead, "period")
	}
	return figure.Labels{Title: title, X: budget + "\nEvery figure rests on a real draw.", Y: measure}
}
