package cli

import (
	"math"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/fault"
	"cobrah/internal/files"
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
	data, err := figure.Effects(pictureLabels(results, trial), lines, levels).As(format)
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

func pictureLabels(results evaluate.Results, trial *evaluate.Trial) figure.Labels {
	unit, budget := "one contact", "Budget: the most people on each period's list"
	if results.Kinds.Named() {
		unit, budget = "one unit of cost", "Budget: the most that each period's list may cost"
	}

	title := "What " + unit + " adds among those listed, with 95% intervals"
	for _, policy := range results.Policies {
		for _, e := range policy.Effects {
			if math.IsNaN(e.HalfWidth) && !math.IsNaN(e.Difference) {
				title = "What " + unit + " adds, with 95% intervals (× has none)"
			}
		}
	}
	return figure.Labels{Title: title, X: budget, Y: "Added to the " + trial.Measure()}
}
