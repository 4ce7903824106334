package runner

import (
	"context"
	"encoding/csv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
	pb "cobrah/proto/cobrah/v1"
)

// ArmName returns an arm's id if its environment gives it one, and else its number.
func ArmName(p *plan.Plan, s results.Series, arm int) string {
	if ids := p.Problems[s.Environment.Key].Ids; len(ids) == s.Environment.Arms {
		return ids[arm]
	}
	return strconv.Itoa(arm)
}

// Trace plays one run, and writes it as a log with a row for each round and arm. A policy that trains is given its
// saved training, and is trained anew if that is nil.
func Trace(
	ctx context.Context, p *plan.Plan, s results.Series, replication int, training *results.Record,
	log *launch.Log, w io.Writer,
) (_ *results.Record, err error) {
	batch := Batch{Task: results.Task{Series: s, Replications: []int{replication}}}
	if s.Trains() {
		if training == nil {
			if training, err = Train(ctx, p, s, replication, log, nil); err != nil {
				return nil, err
			}
		}
		batch.Trainings = []*results.Record{training}
	}
	t := &tracer{plan: p, series: s, out: csv.NewWriter(w)}
	records, err := Play(ctx, p, batch, log, Watch{Scores: true, Start: t.start, Round: t.writeRound})
	t.out.Flush()
	if err != nil {
		return nil, err
	}
	return records[0], t.out.Error()
}

// tracer writes the rounds of a batch of one run.
type tracer struct {
	plan   *plan.Plan
	series results.Series
	out    *csv.Writer // which keeps its first error

	features map[string]*pb.Column
	// These are the columns that only some problems have.
	hasAvailable               bool
	featureNames, contextNames []string
}

func (t *tracer) start(knowledge []*pb.Knowledge) { t.features = knowledge[0].GetFeatures() }

func (t *tracer) writeHeader(first *pb.Turn) {
	t.hasAvailable = first.Unavailable != nil
	t.featureNames = slices.Sorted(maps.Keys(t.features))
	t.contextNames = slices.Sorted(maps.Keys(contextOf(first)))

	header := []string{"id", "period", "played", "outcome", "score", "arm"}
	header = append(header, t.gainColumns()...)
	taken := append(slices.Clone(header), "available")
	if t.hasAvailable {
		header = append(header, "available")
	}
	for _, name := range slices.Concat(t.featureNames, t.contextNames) {
		for slices.Contains(taken, strings.ToLower(name)) { // a log's header is read in any case
			name = "side." + name
		}
		taken = append(taken, strings.ToLower(name))
		header = append(header, table.InertID(name))
	}
	_ = t.out.Write(header)
}

// gainColumns names a score for each kind of play, if the policy chooses among several.
func (t *tracer) gainColumns() (names []string) {
	e := t.series.Environment
	if e.Kinds() == 1 || t.plan.Action(t.series) > 0 {
		return nil
	}
	for _, action := range e.Actions[1:] {
		names = append(names, "score."+strings.ToLower(action.Name))
	}
	return names
}

func contextOf(turn *pb.Turn) map[string]*pb.Column {
	if len(turn.Contexts) == 0 {
		return nil
	}
	return turn.Contexts[0].GetColumns()
}

func (t *tracer) writeRound(round session.Round) {
	if round.Turn.Round == 1 {
		t.writeHeader(round.Turn)
	}
	arms := t.series.Environment.Arms
	period := strconv.Itoa(int(round.Turn.Round))
	played, outcomes := armCells(round.Result.Feedback, t.series.Environment)
	gainColumns := len(t.gainColumns())
	for arm := range arms {
		score, gains := scoreCells(round.Answer.Scores, arm, arms, gainColumns)
		id := table.InertID(ArmName(t.plan, t.series, arm))
		row := []string{id, period, played[arm], outcomes[arm], score, strconv.Itoa(arm)}
		row = append(row, gains...)
		_ = t.out.Write(t.appendSideInformation(row, round.Turn, arm))
	}
}

// scoreCells returns an arm's highest score, and its score for each kind of play if those have columns.
func scoreCells(scores []float64, arm, arms, gainColumns int) (score string, gains []string) {
	gains = make([]string, gainColumns)
	if len(scores) == 0 {
		return "", gains
	}
	highest := scores[arm]
	for column := range gains {
		gain := scores[column*arms+arm]
		gains[column] = numberCell(gain)
		highest = max(highest, gain)
	}
	return numberCell(highest), gains
}

// appendSideInformation adds to an arm's row what the policy was told of it beside the feedback.
func (t *tracer) appendSideInformation(row []string, turn *pb.Turn, arm int) []string {
	if t.hasAvailable {
		_, away := slices.BinarySearch(turn.Unavailable.GetArms(), uint32(arm))
		row = append(row, strconv.Itoa(numeric.IndicatorInt(!away)))
	}
	for _, name := range t.featureNames {
		row = append(row, numberCell(t.features[name].Values[arm]))
	}
	for _, name := range t.contextNames {
		values := contextOf(turn)[name].Values
		row = append(row, numberCell(values[min(arm, len(values)-1)])) // there may be one for all
	}
	return row
}

// armCells spreads the feedback of one run over its arms. A play is 1, or its action's name if there are several.
func armCells(feedback *pb.Feedback, e *results.Environment) (played, outcomes []string) {
	played = slices.Repeat([]string{"0"}, e.Arms)
	for i, arm := range feedback.Played.Arms {
		played[arm] = "1"
		if e.Kinds() > 1 {
			played[arm] = e.Actions[feedback.Played.Actions[i]].Name
		}
	}
	outcomes = make([]string, e.Arms)
	for i, arm := range feedback.Observed.Arms {
		outcomes[arm] = numberCell(feedback.Outcomes[i])
	}
	return played, outcomes
}

// numberCell writes +Inf as Inf, since a spreadsheet takes a plus for a formula.
func numberCell(value float64) string {
	return strings.TrimPrefix(strconv.FormatFloat(value, 'g', -1, 64), "+")
}
