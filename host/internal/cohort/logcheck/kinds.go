package logcheck

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wording"
)

// checkKinds warns of each kind of contact whose effect the log cannot show.
func checkKinds(log *history.Log) {
	if !log.Kinds.Named() || log.Rows.Used == 0 {
		return
	}
	outcomes := make([]int, 1+log.Kinds.Count())
	examples := make([]history.Event, len(outcomes))
	for i := range log.People {
		for _, e := range log.People[i].Events {
			examples[e.Action] = e
			if e.Observed {
				outcomes[e.Action]++
			}
		}
	}

	contacts := log.Contacts()
	for _, action := range log.Kinds.Actions() {
		name := log.Kinds.Name(action)
		switch {
		case contacts[action] == 0:
			log.Warnf(log.File(), "no row has %s %q, so the log cannot show what that kind of contact does, and a list "+
				"that has it is a guess. If it is not new, check its spelling in --costs", log.Columns.Played, name)
		case outcomes[action] == 0:
			log.Warnf(log.At(examples[action]), "%s is %q in %s, such as this one, and none has an outcome. So the log "+
				"cannot show what that kind of contact does.%s",
				log.Columns.Played, name, wording.Count(contacts[action], "row"), log.AdviseOnBlanks())
		}
	}
}
