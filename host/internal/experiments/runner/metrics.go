package runner

import (
	"math"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
)

// recordMetrics takes in what a plugin reported in round t. The prefix says which plugin.
func recordMetrics(records []*results.Record, prefix string, t int, metrics []*pb.Metric) {
	for _, metric := range metrics {
		curve := curveOf(records[metric.Run], prefix, metric.Name)
		if math.IsNaN(metric.Value) || math.IsInf(metric.Value, 0) {
			continue
		}
		round := t
		if metric.OfFeedback && t > 1 {
			round = t - 1
		}
		curve.Values[round-1] = metric.Value
	}
}

// curveOf returns a record's curve of this name, which starts with no value in any round.
func curveOf(record *results.Record, prefix, name string) *results.Curve {
	for _, curve := range record.Curves {
		if rest, ok := strings.CutPrefix(curve.Name, prefix); ok && rest == name {
			return curve
		}
	}
	curve := &results.Curve{Name: prefix + name, Values: slices.Repeat([]float64{math.NaN()}, len(record.Rewards))}
	record.Curves = append(record.Curves, curve)
	return curve
}

// recordWarnings keeps each of a run's first warnings once.
func recordWarnings(records []*results.Record, warnings []*pb.Warning) {
	for _, warning := range warnings {
		record := records[warning.Run]
		if len(record.Warnings) < limit.Warnings && !slices.Contains(record.Warnings, warning.Message) {
			record.Warnings = append(record.Warnings, warning.Message)
		}
	}
}
