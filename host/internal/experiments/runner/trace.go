package runner

import (
	"context"
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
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
func Trace(ctx context.Context, p *plan.Plan, s results.Series, replication int, log *launch.Log, w io.Writer) (*results.Record, error) {
	out := csv.NewWriter(w)
	_ = out.Write([]string{"id", "period", "played", "outcome", "score", "arm"}) // Error reports it
	records, err := Play(ctx, p, results.Task{Series: s, Replications: []int{replication}}, log, Watch{Scores: true, Round: func(t int, answer *pb.PlayResponse, result *pb.SimulateResponse) {
		played, observed, outcomes := result.Feedback.Played.Arms, result.Feedback.Observed.Arms, result.Feedback.Outcomes
		for arm := range s.Environment.Arms {
			row := []string{table.InertID(ArmName(p, s, arm)), strconv.Itoa(t), "0", "", "", strconv.Itoa(arm)}
			if len(played) > 0 && int(played[0]) == arm {
				row[2], played = "1", played[1:]
			}
			if len(observed) > 0 && int(observed[0]) == arm {
				row[3], observed, outcomes = strconv.FormatFloat(outcomes[0], 'g', -1, 64), observed[1:], outcomes[1:]
			}
			if len(answer.Scores) > 0 {
				row[4] = strings.TrimPrefix(strconv.FormatFloat(answer.Scores[arm], 'g', -1, 64), "+")
			}
			_ = out.Write(row)
		}
	}})
	if out.Flush(); err != nil {
		return nil, err
	}
	return records[0], out.Error()
}
