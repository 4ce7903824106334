package runner

import (
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/fingerprint"
	"cobrah/host/internal/plugins/pluginlog"
)

// currentInput returns a file that one of a series' plugins read, as it is now.
func currentInput(p *plan.Plan, s results.Series, ofPolicy bool, path string) *results.Input {
	reader := p.Environments[s.Environment.Key]
	if ofPolicy && s.Policy != nil {
		reader = p.Policies[s.Policy.Key]
	}
	name, hash := fingerprint.Input(reader.Entry, path)
	return &results.Input{OfPolicy: ofPolicy, Path: name, Sha256: hash}
}

// recordInputs hashes the files that the plugins have just read, for every run of the batch.
func (b *player) recordInputs() {
	var inputs []*results.Input
	for _, path := range b.environment.Inputs() {
		inputs = append(inputs, currentInput(b.plan, b.batch.Series, false, path))
	}
	if b.policy != nil {
		for _, path := range b.policy.Inputs() {
			inputs = append(inputs, currentInput(b.plan, b.batch.Series, true, path))
		}
	}
	for _, record := range b.records {
		record.Inputs = append(record.Inputs, inputs...)
	}
}

// What follows when a run turns out to be stale.
const (
	rerunNow   = "running again what rests on it"
	rerunLater = "the same command will run again what rests on it"
)

// stale reports whether a file that the run read is no longer as it was, and says so once for each.
func (r *runner) stale(s results.Series, record *results.Record, consequence string) bool {
	for _, input := range record.Inputs {
		if currentInput(r.plan, s, input.OfPolicy, input.Path).Sha256 == input.Sha256 {
			continue
		}
		if r.firstTime(input.Path + consequence) {
			r.meter.Say("%s has changed since a plugin read it; %s", pluginlog.Printable(input.Path), consequence)
		}
		return true
	}
	return false
}
