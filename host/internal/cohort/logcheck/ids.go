package logcheck

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// roundedID matches a long number as a spreadsheet shows it, such as 2.54712E+11.
var roundedID = regexp.MustCompile(`^\d[.,]\d+E\+\d+$`)

// checkIDSpellings warns of one person under several ids, and of several under one.
func checkIDSpellings(log *history.Log) {
	var twins [][2]*history.Person
	var rounded []*history.Person
	byLikeness := make(map[string]*history.Person, len(log.People))
	for i := range log.People {
		p := &log.People[i]
		likeness := table.Likeness(p.ID)
		switch other := byLikeness[likeness]; {
		case other == nil:
			byLikeness[likeness] = p
		case mayBeOne(p, other):
			twins = append(twins, [2]*history.Person{other, p})
		}
		if roundedID.MatchString(p.ID) {
			rounded = append(rounded, p)
		}
	}

	cite := func(p *history.Person) string {
		return fmt.Sprintf("%q (%s)", p.ID, p.First.Within(log.Path))
	}
	if twins != nil {
		pairs := wording.Some(twins, func(pair [2]*history.Person) string {
			return cite(pair[0]) + " and " + cite(pair[1])
		})
		WarnOfTwins(log, twins[0][1].First, pairs)
	}
	if rounded != nil {
		log.Warnf(rounded[0].First, "a spreadsheet seems to have rounded long ids, "+
			"which can make one person of several: %s. Export the column as text", wording.Some(rounded, cite))
	}
}

// WarnOfTwins warns of some pairs of ids that have the same [table.Likeness].
func WarnOfTwins(log *history.Log, at fault.Place, pairs string) {
	log.Warnf(at, "ids that differ only by case, spaces, .0 or leading zeros are taken for different people: %s. "+
		"If they are one, spell them alike", pairs)
}

// mayBeOne is for people whose ids are alike. 007 and 7 are most likely two if they have rows in one round.
func mayBeOne(a, b *history.Person) bool {
	if table.Spelling(a.ID) == table.Spelling(b.ID) {
		return true
	}
	for _, e := range a.Events {
		if _, meet := b.Row(int(e.Round)); meet {
			return false
		}
	}
	return true
}

const (
	// rowsToJudgeIDs is the fewest rows in which the ids are expected to vary.
	rowsToJudgeIDs = 5
	// rowsToExpectRepeats is the fewest in which some id is expected to repeat, whatever the ids look like.
	rowsToExpectRepeats = 100
)

// checkIDColumn warns of an id column that numbers the rows, or has one value.
// It reports whether ids are people who can be followed over time.
func checkIDColumn(log *history.Log) bool {
	rows := log.Rows.Used + log.Rows.Merged
	if rows < rowsToJudgeIDs {
		return true
	}
	people := 0
	allNumbers, someStartAtRest := true, false
	for _, p := range log.People {
		if len(p.Events) == 0 {
			continue
		}
		people++
		allNumbers = allNumbers && strings.Trim(p.ID, "0123456789") == ""
		someStartAtRest = someStartAtRest || !p.Events[0].Played()
	}

	remedy := "Name the column of people with --columns id=NAME"
	better := otherIDColumn(log)
	if better != "" {
		remedy = fmt.Sprintf("If the people are in %s, give --columns %s", better, wording.ListArgument("id="+better))
	}
	if people == 1 {
		log.Warnf(log.File(), "%s has one value, so the log is of one person. %s", log.Columns.ID, remedy)
		return false
	}

	// A young log of visits has no repeats either, so it takes a second sign.
	noRepeats := people == rows && log.Rounds > log.First
	secondSign := better != "" || someStartAtRest && (allNumbers || rows >= rowsToExpectRepeats)
	describedByColumns := better == "" && len(log.Further) > 0 // as in a trial that draws each person once
	if noRepeats && describedByColumns {
		return false
	}
	if noRepeats && secondSign {
		log.Warnf(log.File(), "each of the %d rows has its own %s, so nobody has a history; "+
			"it may number the rows and not the people. %s. "+
			"If each person does come once, recommend and evaluate can describe them with --features",
			rows, log.Columns.ID, remedy)
		return false
	}
	return true
}

// idName matches the name of a column that may hold people.
var idName = regexp.MustCompile(
	`(?i)(^|[^a-z])id($|[^a-z])|[a-z]ID$|name|person|patient|participant|client|subject|user`)

// otherIDColumn returns the first column that is not read and may hold people, or "".
func otherIDColumn(log *history.Log) string {
	for _, name := range log.Header {
		isRead := slices.ContainsFunc(log.Columns.Names(), func(read string) bool {
			return strings.EqualFold(read, strings.TrimSpace(name))
		})
		if !isRead && idName.MatchString(name) {
			return name
		}
	}
	return ""
}
