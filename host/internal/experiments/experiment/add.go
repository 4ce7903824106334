package experiment

// Add enters a policy from the command line, and holds its tune to the rules of a file's.
func (e *Experiment) Add(entry Entry) error {
	entry.Added = true
	e.Policies = append(e.Policies, entry)
	if err := entry.checkAxes(); err != nil {
		return err
	}
	return e.checkTune(entry)
}

func (e *Experiment) checkTune(entry Entry) error {
	if entry.Tune != nil && e.Replications < 2 {
		return entry.Tune[0].Place.Errorf("tune scores each replication with the values that did best " +
			"on other replications, so it needs at least 2 replications")
	}
	return nil
}
