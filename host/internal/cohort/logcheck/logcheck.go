// Package logcheck warns of shapes in a log that suggest a faulty export. It also tells from the outcomes what kind
// of log it is: which outcomes count, whether a play acts in its own period, and whether they mean what they seem to.
//
// Where a shape could come by chance, it gets a warning only if a clean log of the same density would
// seldom show it. The package's other limits are empirical: TestAMisleadingShapeIsNamed holds that each
// fault is found, and TestCleanLogsGetNoWarning that simulated clean logs pass.
package logcheck

import "cobrah/host/internal/cohort/history"

// unlikely is the chance, in a clean log, below which a shape gets a warning.
const unlikely = 1e-3

// Check adds its warnings to the log's, and lowers the log's Settled if the last outcomes are not all in.
//
// onlyRows says that nobody is listed in a period without a row of theirs, so that people may come and go.
func Check(log *history.Log, onlyRows bool) {
	checkTimeline(log)
	checkValues(log)
	checkAmounts(log)
	checkKinds(log)
	checkIDSpellings(log)
	idsArePeople := checkIDColumn(log)
	if idsArePeople && !onlyRows {
		checkPresence(log)
	}
}
