package periods

import "cobrah/host/internal/cohort/fit/internal/binomial"

// calibrationSteps is how many of Newton's steps Calibrate takes. It is empirical: each moves a term by at most 1.
const calibrationSteps = 8

// Forecast is the logit that a model gave an outcome, for an average period.
type Forecast struct {
	Period  int32
	Logit   float64
	Outcome float64
}

// Loss sums the log-loss of some forecasts.
func Loss(forecasts []Forecast) (total float64) {
	for _, f := range forecasts {
		total += binomial.LogLoss(f.Logit, f.Outcome)
	}
	return total
}

// Calibration tells forecasts how each period went for everyone.
type Calibration struct {
	terms Terms
	shift float64
}

// Calibrate fits terms to the outcomes of each person's forecasts, with the forecasts held.
func Calibrate(all [][]Forecast) (c Calibration) {
	for range calibrationSteps {
		var scores Scores
		for _, forecasts := range all {
			for _, f := range forecasts {
				scores.Add(f.Period, f.Outcome, binomial.Chance(c.logit(f)))
			}
		}
		terms, shift := c.terms.Next(&scores)
		c.terms = terms
		c.shift += shift
	}
	return c
}

func (c *Calibration) logit(f Forecast) float64 { return f.Logit + c.shift + c.terms.Logit(f.Period) }

// Loss sums the log-loss of some forecasts, once they are told the periods.
func (c *Calibration) Loss(forecasts []Forecast) (total float64) {
	for _, f := range forecasts {
		total += binomial.LogLoss(c.logit(f), f.Outcome)
	}
	return total
}
