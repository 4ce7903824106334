package runner

import (
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/internal/table"
	pb "cobrah/proto/cobrah/v1"
)

// ArmName returns an arm's id if its environment gives it one, and else its number.
func ArmName(p *plan.Plan, s results.Series, arm int) string {
	if ids := p.IDs[s.Environment.Key]; ids != nil {
		return ids[arm]
	}
	return strconv.Itoa(arm)
}

// Trace plays one run, and writes it as a log with a row for each round and arm.
func Trace(
	ctx context.Context, p *plan.Plan, s results.Series, replication int, log *pluginlog.Log, w io.Writer,
) (*results.Record, error) {
	out := csv.NewWriter(w) // which keeps its first error
	_ = out.Write([]string{"id", "period", "played", "outcome", "score", "arm"})
	writeRound := func(t int, answer *pb.PlayResponse, result *pb.SimulateResponse) {
		played, outcomes := armCells(result.Feedback, s.Environment.Arms)
		for arm := range s.Environment.Arms {
			score := ""
			if len(answer.Scores) > 0 {
				score = numberCell(answer.Scores[arm])
			}
			id := table.InertID(ArmName(p, s, arm))
			_ = out.Write([]string{id, strconv.Itoa(t), played[arm], outcomes[arm], score, strconv.Itoa(arm)})
		}
	}

	batch := results.Task{Series: s, Replications: []int{replication}}
	records, err := Play(ctx, p, batch, log, Watch{Scores: true, Round: writeRound})
	out.Flush()
	if err != nil {
		return nil, err
	}
	return records[0], out.Error()
}

// armCells spreads the feedback of one run over its arms.
func armCells(feedback *pb.Feedback, arms int) (played, outcomes []string) {
	played = slices.Repeat([]string{"0"}, arms)
	for _, arm := range feedback.Played.Arms {
		played[arm] = "1"
	}
	outcomes = make([]string, arms)
	for i, arm := range feedback.Observed.Arms {
		outcomes[arm] = numberCell(feedback.Outcomes[i])
	}
	return played, outcomes
}

// numberCell writes +Inf as Inf, since a spreadsheet takes a plus for a formula.
func numberCell(value float64) string {
	return strings.TrimPrefix(strconv.FormatFloat(value, 'g', -1, 64), "+")
}
