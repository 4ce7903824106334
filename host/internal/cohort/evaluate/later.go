package evaluate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/stats"
	"cobrah/internal/wording"
)

// window is the rounds whose outcomes are summed, counted from a contact's own round, which is 0.
type window struct{ first, last int }

func (w window) rounds() int { return w.last - w.first + 1 }

// outcomeOver returns the sum of the outcomes in the window after a person's event i, and whether all are known.
// Later rows count whatever their draw and their availability, as the contact may have changed those.
func (t *Trial) outcomeOver(w window, p *history.Person, i int) (sum float64, known bool) {
	for lag := 0; lag <= w.last; lag++ {
		round := p.Events[i].Round + int32(lag)
		e, found := p.Events[i], true
		if lag > 0 {
			e, found = p.Row(int(round))
		}
		if lag >= w.first {
			if !found || !e.Observed {
				return 0, false
			}
			sum += t.log.Outcome(e)
		}
		if t.log.Once && e.Success { // and no other can follow
			break
		}
	}
	return sum, true
}

// laterRounds is how many rounds after the judged ones are searched for an effect. It is chosen: each costs a pass
// over the log, and an effect that starts still later is rare.
const laterRounds = 3

// remarkOnLaterEffect tells if a kind of contact changes everyone's outcomes after the rounds that are judged.
// The tests share falseAlarm equally, as in Bonferroni's correction.
func (t *Trial) remarkOnLaterEffect(action int, judged Effect) {
	if t.lasting {
		return
	}
	level := falseAlarm / float64(laterRounds*t.log.Kinds.Count())
	later, lastLag := 0.0, 0
	sum := 0.0
	for lag := t.window.last + 1; lag <= t.window.last+laterRounds; lag++ {
		e := t.everyone(action, window{first: lag, last: lag})
		if math.IsNaN(e.HalfWidth) {
			break
		}
		sum += e.Difference
		student := distuv.StudentsT{Sigma: 1, Nu: e.freedom}
		if math.Abs(e.Difference) > e.HalfWidth*student.Quantile(1-level/2)/stats.Quantile(e.freedom) {
			later, lastLag = sum, lag
		}
	}
	if lastLag == 0 {
		return
	}

	cause := t.contactName(action)
	if t.draws != nil {
		cause = "being drawn for " + cause
	}
	tell := t.log.Notef
	if math.Abs(later) > math.Abs(judged.Difference) || later*judged.Difference < 0 {
		tell = t.warnf // as the effect that is judged then misleads
	}
	tell("the log shows a later effect than the one that is judged: %s adds a further %.2g to the outcomes up to %s "+
		"after its own. To count that, give --ahead %d",
		cause, later, wording.Count(lastLag, t.log.Calendar.Unit), lastLag)
}
