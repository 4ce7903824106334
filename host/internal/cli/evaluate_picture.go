package cli

import (
	"math"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
)

// checkPicture refuses a file that could not be written, before any policy is run.
func (f *evaluateFlags) checkPicture() error {
	if f.picture == "" {
		return nil
	}
	if _, known := figure.FormatOf(f.picture); !known {
		return fault.Inputf("--picture is %q; its name must end in .svg, .pdf or .png", f.picture)
	}
	_, err := atomicfile.Occupied(f.picture)
	return err
}

// draw writes the picture, if one is wanted.
func (f *evaluateFlags) draw(results evaluate.Results, trial *evaluate.Trial) error {
	if f.picture == "" {
		return nil
	}

	title := "What one contact adds among those listed, with 95% intervals"
	var lines []figure.Line
	for i, policy := range results.Policies {
		line := figure.Line{Name: policy.Name, Style: figure.StyleOf(i)}
		for j, e := range policy.Effects {
			line.Points = append(line.Points, figure.Point{X: float64(results.Sizes[j]), Y: e.Added, Half: e.Half})
			if math.IsNaN(e.Half) && !math.IsNaN(e.Added) {
				title = "What one contact adds, with 95% intervals (× has none)"
			}
		}
		lines = append(lines, line)
	}
	everyone := figure.Point{Y: results.Everyone.Added, Half: results.Everyone.Half}
	labels := figure.Labels{
		Title: title,
		X:     "Budget: the most people on each period's list",
		Y:     "Added to the " + trial.Measure(),
	}

	format, _ := figure.FormatOf(f.picture)
	data, err := figure.Effects(labels, lines, everyone).As(format)
	if err != nil {
		return err
	}
	if err := atomicfile.Replace(f.picture, data); err != nil {
		return err
	}
	say("Wrote %s", f.picture)
	return nil
}
