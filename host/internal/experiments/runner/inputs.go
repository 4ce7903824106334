package runner

import (
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
)

func reader(p *plan.Plan, s results.Series, ofPolicy bool) *handle.Plugin {
	if ofPolicy && s.Policy != nil {
		return p.Policies[s.Policy.Key]
	}
	return p.Environments[s.Environment.Key]
}

// addInputs hashes the files that a plugin has just read, for every run of its batch.
func addInputs(p *plan.Plan, s results.Series, records []*results.Record, ofPolicy bool, paths []string) {
	for _, path := range paths {
		input := &results.Input{OfPolicy: ofPolicy}
		input.Path, input.Sha256 = reader(p, s, ofPolicy).Input(path)
		for _, record := range records {
			record.Inputs = append(record.Inputs, input)
		}
	}
}

// stale reports whether a file that the run read is no longer as it was, and says so once for each.
func (r *runner) stale(s results.Series, record *results.Record, consequence string) bool {
	for _, input := range record.Inputs {
		if _, now := reader(r.plan, s, input.OfPolicy).Input(input.Path); now != input.Sha256 {
			if _, told := r.told.LoadOrStore(input.Path+consequence, true); !told {
				r.meter.Say("%s has changed since a plugin read it; %s", launch.Printable(input.Path), consequence)
			}
			return true
		}
	}
	return false
}
