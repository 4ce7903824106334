package sdk

import (
	"fmt"

	pb "cobrah/proto/cobrah/v1"
)

// Report gives a named number of the round at hand, such as a price or an estimation error. It becomes a
// curve in the report and in curves.csv. In Observe that is the round observed. A run may use 32 names.
func (r *Run) Report(name string, value float64) { r.reports.add(name, value) }

// Report is as [Run.Report]. The policy does not see it.
func (e *Episode) Report(name string, value float64) { e.reports.add(name, value) }

// Warn tells the user of a doubt about the run's result, in the terminal and in the report. Equal
// warnings are shown once, so leave out numbers that differ between runs.
func (r *Run) Warn(format string, args ...any) {
	if r.reports != nil {
		warning := &pb.Warning{Run: uint32(r.reports.run), Message: fmt.Sprintf(format, args...)}
		r.reports.warnings = append(r.reports.warnings, warning)
	}
}

// reports gathers the metrics and warnings of a batch until they are sent.
// It is nil where nobody would read them.
type reports struct {
	metrics    []*pb.Metric
	warnings   []*pb.Warning
	run        int  // the place in the batch of the run at work
	ofFeedback bool // whether that run is taking in the feedback of the round before
}

func (r *reports) add(name string, value float64) {
	if r == nil {
		return
	}
	metric := &pb.Metric{Run: uint32(r.run), Name: name, Value: value, OfFeedback: r.ofFeedback}
	r.metrics = append(r.metrics, metric)
}

// take returns the metrics gathered so far, and forgets them.
func (r *reports) take() []*pb.Metric {
	metrics := r.metrics
	r.metrics = nil
	return metrics
}

func (r *reports) takeWarnings() []*pb.Warning {
	warnings := r.warnings
	r.warnings = nil
	return warnings
}
