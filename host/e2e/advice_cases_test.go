//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"cobrah/internal/numeric"
)

// notAdvice has a piece of each message that names a flag, and does not advise the user to give or drop it.
var notAdvice = []string{
	"and --amounts takes more for better",
	"and --period %s groups only dates",
	"by --action, %s gives only",
	"by --combine ",
	"by --feedback once, a success ends",
	"--costs and --values both give",
	"so it does not go with --amounts",
	"so it cannot take --amounts",
	"so it cannot take --feedback once",
	"the log contradicts --probability: this row has",
	"which --cluster needs for everyone",
	"with --columns year, it must be",
}

// These are the commands of most cases. cucb's scores show each person's contacts and outcomes.
const (
	listing  = "recommend --log log.csv --budget 1 --all --policy cucb "
	judging  = "evaluate log.csv --probability 0.5 --budget 2 --policy random "
	featured = "recommend --log log.csv --budget 2 --all --policy random --roster roster.csv --features "
	byKinds  = "--costs text=1,call=2 "
	fitting  = "cobrah fit log.csv --out arms.csv --method grid "
)

const logHeader = "id,period,played,outcome"

func adviceCases() []adviceCase {
	return slices.Concat(calendarAdvice(), cellAdvice(), mergingAdvice(), shapeAdvice(), feedbackAdvice(),
		columnAdvice(), policyAdvice(), evaluationAdvice(), weeklyAdvice())
}

// linesOf makes a file of some lines.
func linesOf(lines ...string) string { return strings.Join(lines, "\n") + "\n" }

// datedLog has the same two rows in each of some periods.
func datedLog(periods ...string) string {
	lines := []string{logHeader}
	for _, period := range periods {
		lines = append(lines, "a,"+period+",1,1", "b,"+period+",0,0")
	}
	return linesOf(lines...)
}

// spacedLog is a datedLog of twelve dates that are so many days apart.
func spacedLog(days int) string {
	var dates []string
	for i := range 12 {
		dates = append(dates, time.Date(2025, 1, 6+i*days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
	}
	return datedLog(dates...)
}

// drawnRow is a row of a drawnLog. Its texts are the cells, and a row without an id is left out.
type drawnRow struct {
	person, round    int // from 0 and from 1
	contact, success bool

	id, played, outcome string
	further             []string
}

func (r *drawnRow) set(contact, success bool) {
	r.contact, r.success = contact, success
	r.played = strconv.Itoa(numeric.IndicatorInt(contact))
	r.outcome = strconv.Itoa(numeric.IndicatorInt(success))
}

// cell returns the row's cell in the column played or outcome.
func (r *drawnRow) cell(column string) *string {
	if column == "played" {
		return &r.played
	}
	return &r.outcome
}

// drawnLog is a trial in which half the rows have a contact, which raises the probability of a success
// from 0.3 to 0.7. edit may change each row.
func drawnLog(header string, people, rounds int, edit func(r *drawnRow)) string {
	rng := rand.New(rand.NewPCG(1, 2))
	lines := []string{header}
	for person := range people {
		for round := 1; round <= rounds; round++ {
			r := drawnRow{person: person, round: round, id: "p" + strconv.Itoa(person)}
			contact := rng.IntN(2) == 1
			r.set(contact, rng.Float64() < 0.3+0.4*numeric.Indicator(contact))
			edit(&r)
			if r.id != "" {
				cells := append([]string{r.id, strconv.Itoa(round), r.played, r.outcome}, r.further...)
				lines = append(lines, strings.Join(cells, ","))
			}
		}
	}
	return linesOf(lines...)
}

func plainLog(people, rounds int) string {
	return drawnLog(logHeader, people, rounds, func(*drawnRow) {})
}

// logWithKinds gives half of the contacts by text and half by call.
func logWithKinds(people, rounds int, edit func(r *drawnRow)) string {
	return drawnLog(logHeader, people, rounds, func(r *drawnRow) {
		if r.contact {
			r.played = []string{"text", "call"}[(r.person+r.round)%2]
		}
		edit(r)
	})
}

// rosterOf gives each of the people of a drawnLog their cells of some further columns.
func rosterOf(columns string, people int, cells func(person int) string) string {
	lines := []string{"id," + columns}
	for person := range people {
		lines = append(lines, fmt.Sprintf("p%d,%s", person, cells(person)))
	}
	return linesOf(lines...)
}

func calendarAdvice() []adviceCase {
	// Each of these logs spans four weeks, from Monday 6 January 2025.
	eachUnit := []remedy{{after: "a round is with", reads: []string{"29 days", "5 weeks", "3 fortnights", "2 months"}}}
	// R counts days from 1970, and Stata and SAS from 1960. The message says which date each would make of a number.
	daysOf := func(inR, inStata, add string) []remedy {
		return []remedy{
			{after: "R counts them (" + inR + "), give", add: add, reads: []string{dayAfter(inR)}},
			{after: "SAS do (" + inStata + "),", add: add, reads: []string{dayAfter(inStata), dayAfter(inStata)}},
		}
	}
	return []adviceCase{
		{says: "which is a date;", log: datedLog("2025-01-06", "2025-02-03"), command: listing, remedies: eachUnit},
		{says: "which looks like a date;", log: datedLog("20250106", "20250203"), command: listing, remedies: eachUnit},
		{says: "as Excel stores them (2025-01-06)", log: datedLog("45663", "45691"), command: listing, remedies: eachUnit},
		{
			says: "as Excel stores them (1955-01-05)", log: datedLog("20094"), command: listing,
			remedies: daysOf("2025-01-06", "2015-01-06", "--period day"),
		},
		{
			says: "which is read as Excel's", log: datedLog("20094"), command: listing + "--period day",
			remedies: append(daysOf("2025-01-06", "2015-01-06", ""),
				remedy{after: "If it is Excel's, give", reads: []string{dayAfter("1955-01-05")}}),
		},
		{
			says: "2024-03-31; if it is a day", log: datedLog("18000"), command: listing + "--period day",
			remedies: daysOf("2019-04-14", "2009-04-13", ""),
		},
		{
			says: "which is read as a count", log: datedLog("18000"), command: listing,
			remedies: daysOf("2019-04-14", "2009-04-13", "--period day"),
		},
		{
			says: "looks like milliseconds", log: datedLog("2051740800000"), command: listing + "--period day",
			remedies: []remedy{{after: "wrote it, give", reads: []string{dayAfter("2025-01-06")}}},
		},
		{
			says: "read as seconds from 1970", log: datedLog("3786912000"), command: listing + "--period day",
			remedies: []remedy{{after: "(2080-01-01), give", reads: []string{dayAfter("2080-01-01")}}},
		},
		{
			says: "if the periods are counted", log: datedLog("1", "2"), command: listing + "--period week",
			remedies: []remedy{{drop: "--period week", reads: []string{"2 periods, from 1 to 2"}}},
		},
		{
			says: "the day or the month first", log: datedLog("01/02/2025", "01/03/2025"), command: listing + "--period day",
			remedies: []remedy{{after: "say which with", reads: []string{"29 days", "2 days"}}},
		},
		{
			says: "could have the year first", log: datedLog("01-01-06", "01-01-13"), command: listing + "--period month",
			remedies: []remedy{{after: "say which with", reads: []string{"1 month,", "85 months", "85 months"}}},
		},
		{
			says: `"25-01-06", which could have the year first`, log: datedLog("25-01-06", "25-01-13"),
			command:  listing + "--period month",
			remedies: []remedy{{after: "say which with", reads: []string{"1 month,", "85 months"}}},
		},
		{
			says: "which is not a month", log: datedLog("202512", "202513", "202514"), command: listing + "--period month",
			remedies: []remedy{{after: "week, give", reads: []string{"3 weeks"}}},
		},
		{
			says: "unknown zone", log: datedLog("2025-01-06T12:00Z", "2025-01-06T20:00Z"),
			command: listing + "--period day --timezone Kenya",
			remedies: []remedy{
				{add: "--timezone Africa/Nairobi", reads: []string{"1 day,"}},
				{add: "--timezone UTC", reads: []string{"1 day,"}},
				{add: "--timezone +05:30", reads: []string{"2 days"}},
			},
		},
		{
			says: "some times have an offset", log: datedLog("2025-01-06T22:00Z", "2025-01-07T09:00"),
			command:  listing + "--period day",
			remedies: []remedy{{add: "--timezone Africa/Nairobi", reads: []string{"1 day,"}}},
		},
		{
			says: "different offsets from UTC", log: datedLog("2025-01-06T22:00Z", "2025-01-07T09:00+03:00"),
			command:  listing + "--period day",
			remedies: []remedy{{add: "--timezone Africa/Nairobi", reads: []string{"1 day,"}}},
		},
		{
			says: "If a round is a week", log: spacedLog(7), command: listing + "--period day",
			remedies: []remedy{{after: "week, give", reads: []string{"12 weeks"}}},
		},
		{
			says: "If a round is two weeks", log: spacedLog(14), command: listing + "--period week",
			remedies: []remedy{{after: "weeks, give", reads: []string{"12 fortnights"}}},
		},
		{
			says: "If a round is a month", log: spacedLog(31), command: listing + "--period day",
			remedies: []remedy{{after: "month, give", reads: []string{"12 months"}}},
		},
		{
			says:     "the periods seem to start again",
			log:      linesOf(logHeader+",Survey Year", "a,11,1,1,2024", "a,12,0,0,2024", "a,1,1,0,2025"),
			command:  listing,
			remedies: []remedy{{after: "Give", add: "--period month", reads: []string{"3 months"}}},
		},
		{
			says:     "with --period week if they are weeks",
			log:      linesOf(logHeader+",year", "a,51,1,1,2024", "a,52,0,0,2024", "a,1,1,0,2025"),
			command:  listing,
			remedies: []remedy{{after: "Give", add: "--period week", reads: []string{"3 weeks"}}},
		},
	}
}

// dayAfter returns the date that a list is for, if its log ends on the given date.
func dayAfter(date string) string {
	day, _ := time.Parse(time.DateOnly, date)
	return day.AddDate(0, 0, 1).Format(time.DateOnly)
}

// cellAdvice is about the header, and the cells of the log's own columns.
func cellAdvice() []adviceCase {
	kindsLog := func(cell string) string {
		return linesOf(logHeader, "a,1,text,1", "b,1,call,0", "c,1,"+cell+",0", "a,2,0,0", "b,2,text,1", "c,2,call,1")
	}
	const byText = listing + byKinds + "--action text "
	const twoOfEach = "contacts: text 2, call 2."
	amounts := func(cell string) string {
		return drawnLog(logHeader, 6, 4, func(r *drawnRow) {
			r.outcome = strconv.Itoa(10 + r.person + r.round)
			if r.person == 0 && r.round == 2 {
				r.played, r.outcome = "1", cell
			}
		})
	}
	availability := func(cells ...string) string {
		return linesOf(logHeader+",available", "a,1,1,1,"+cells[0], "b,1,0,0,"+cells[1], "c,1,1,0,"+cells[0],
			"a,2,,,"+cells[0], "b,2,,,"+cells[1], "c,2,,,"+cells[2])
	}
	return []adviceCase{
		{
			says: "name the columns with", log: linesOf("who,when,called,came", "a,1,1,1", "b,1,0,0"), command: listing,
			remedies: []remedy{{
				add:  "--columns id=who,period=when,played=called,outcome=came",
				asIf: []string{"who,when,called,came", logHeader},
			}},
		},
		{
			says: "this line is not UTF-8", log: linesOf(logHeader, "\xc3\xa9,1,1,1", "Zo\xeb,1,0,0"), command: listing,
			remedies: []remedy{{add: "--encoding windows-1252", reads: []string{"Zoë"}}},
		},
		{
			says: "unless --values gives the word a meaning", command: listing,
			log:      linesOf(logHeader, "a,1,1,taken", "b,1,1,missed", "c,1,1,-99", "a,2,0,missed"),
			remedies: []remedy{{after: "as in", asIf: []string{"taken", "1", "missed", "0", "-99", "NA"}}},
		},
		{
			says: "If outcomes are amounts", log: amounts("12"), command: listing,
			remedies: []remedy{{after: "evaluate take", reads: []string{"have amounts too"}}},
		},
		{
			says: "If it is a kind of contact", log: kindsLog("0"), command: "recommend --log log.csv --budget 3 --all",
			remedies: []remedy{
				{after: "each kind's cost, as in", reads: []string{twoOfEach}},
				{add: "--values text=1,call=1", asIf: []string{"text", "1", "call", "1"}},
			},
		},
		{
			says: `"not reached", which is not a kind of contact`, log: kindsLog("not reached"), command: byText,
			remedies: []remedy{{after: "no contact, give", asIf: []string{"not reached", "0"}}},
		},
		{
			says: `"n/c (wrong number)", which is not a kind of contact`, log: kindsLog("n/c (wrong number)"),
			command:  byText,
			remedies: []remedy{{after: "no contact, give", asIf: []string{"n/c (wrong number)", "0"}}},
		},
		{
			says: "If the word means no contact", log: kindsLog("no answer"), command: byText + "--costs 'no answer=0'",
			remedies: []remedy{{after: "and give", drop: "--costs 'no answer=0'", reads: []string{twoOfEach}}},
		},
		{
			says: "must be KIND=COST", log: kindsLog("0"), command: "recommend --log log.csv --budget 4 --costs text,call",
			remedies: []remedy{{after: "as in", drop: "--costs text,call", reads: []string{twoOfEach}}},
		},
		{
			says: "check its spelling in --costs", log: kindsLog("0"), command: byText + "--costs viist=3",
			remedies: []remedy{{drop: "--costs viist=3", reads: []string{twoOfEach}}},
		},
		{
			says: `played is "", but the row has an outcome`, log: linesOf(logHeader, "a,1,1,1", "b,1,,0"), command: listing,
			remedies: []remedy{{after: "means no, give", asIf: []string{",,", ",0,"}}},
		},
		{
			says: `played is "N/A", but the row has an outcome`, log: linesOf(logHeader, "a,1,1,1", "b,1,N/A,0"),
			command:  listing,
			remedies: []remedy{{after: "means no, give", asIf: []string{"N/A", "0"}}},
		},
		{
			says: "if it means no outcome", log: amounts(`"won't say, sorry"`), command: listing + "--amounts",
			remedies: []remedy{{after: "no outcome, give", asIf: []string{`"won't say, sorry"`, ""}}},
		},
		{
			says: "If a dash means 0", log: amounts("-"), command: listing + "--amounts",
			remedies: []remedy{
				{after: "0, give", asIf: []string{"-", "0"}},
				{after: "if not,", asIf: []string{"-", ""}, reads: []string{"24 rows used"}},
			},
		},
		{
			says: "If it is a code for no answer", log: amounts("9999"), command: listing + "--amounts",
			remedies: []remedy{{after: "no answer, give", asIf: []string{"9999", ""}}},
		},
		{
			says: "available is only ever yes or blank", log: availability("yes", "", "NA"), command: listing,
			remedies: []remedy{{after: "means no, give", asIf: []string{",\n", ",no\n", "NA", "no"}}},
		},
		{
			says: "roster.csv:2: available is only ever yes or blank", log: plainLog(4, 2),
			roster:   linesOf("id,available", "p0,yes", "p1,", "p2,yes", "p3,"),
			command:  listing + "--roster roster.csv",
			remedies: []remedy{{after: "means no, give", asIf: []string{",\n", ",no\n"}}},
		},
		{
			says: `are read, and not "Reachable"`, log: plainLog(4, 2), command: listing + "--roster roster.csv",
			roster:   linesOf("id,Reachable", "p0,Y", "p1,N", "p2,Y", "p3,N"),
			remedies: []remedy{{add: "--columns available=Reachable", asIf: []string{"Reachable", "available"}}},
		},
		{
			says: "keeps nobody off a list", log: plainLog(4, 2), command: listing + "--roster roster.csv",
			roster:   linesOf("id,Since,Until", "p0,,2", "p1,,", "p2,,", "p3,,", "p4,9,"),
			remedies: []remedy{{add: "--columns joined=Since,left=Until", asIf: []string{"Since,Until", "joined,left"}}},
		},
		{
			says: "and there is no roster", log: plainLog(4, 2), command: listing + "--columns left=Until",
			roster:   linesOf("id,Until", "p0,2", "p1,", "p2,", "p3,"),
			remedies: []remedy{{add: "--roster roster.csv", reads: []string{"1 gone"}}},
		},
		{
			says: "a blank in available is taken for no", log: availability("yes", "", "no"),
			command:  listing + "--values blank=0",
			remedies: []remedy{{after: "there, give", asIf: []string{",\n", ",yes\n"}}},
		},
	}
}

// mergingAdvice is about several rows for one person and period.
func mergingAdvice() []adviceCase {
	twice := func(first, second string) string { return linesOf(logHeader, "a,1,1,"+first, "a,1,1,"+second) }
	// After one play in one period, cucb's score is that play's outcome, plus a bonus of √(1.5 ln 2) = 1.02.
	const ofZero, ofOne = "a,1.0", "a,2.0"
	return []adviceCase{
		{
			says: "what they come to with --combine any", log: twice("0", "1"), command: listing,
			remedies: []remedy{{after: "come to with", reads: []string{ofOne, ofZero, ofOne}}},
		},
		{
			says: "what they come to with --combine sum", log: twice("10", "20"), command: listing + "--amounts",
			remedies: []remedy{{after: "come to with", reads: []string{"a,31.0", "a,11.0", "a,21.0"}}},
		},
		{
			says: "If your weeks start on another day", command: listing + "--period week",
			log:      linesOf(logHeader, "a,2025-01-06,1,0", "a,2025-01-12,1,1"),
			remedies: []remedy{{add: "--week-starts sunday", reads: []string{"2 rows used, 0 merged"}}},
		},
		{
			says: "--combine sum adds amounts", log: twice("0", "1"), command: listing + "--combine sum",
			remedies: []remedy{
				{after: "it needs", reads: []string{"have an amount"}},
				{after: "for successes, give", reads: []string{ofOne}},
			},
		},
		{
			says: "--combine any is for successes", log: twice("10", "20"), command: listing + "--amounts --combine any",
			remedies: []remedy{{after: "give", reads: []string{"a,31.0", "a,11.0", "a,21.0"}}},
		},
		{
			says: "an amount that stands twice", log: twice("10", "10"), command: listing + "--amounts",
			remedies: []remedy{
				{after: "count, give", reads: []string{"a,21.0"}},
				{after: "copy,", reads: []string{"a,11.0"}},
			},
		},
		{
			says: "a person gets one kind of contact", log: linesOf(logHeader, "a,1,text,1", "a,1,call,1"),
			command:  "recommend --log log.csv --budget 2 " + byKinds,
			remedies: []remedy{{after: "Keep one, with", reads: []string{"text 1, call 0.", "text 0, call 1."}}},
		},
		{
			says:     "this row has another probability",
			log:      linesOf(logHeader+",p", "a,1,1,1,0.5", "a,1,1,0,0.4", "b,1,0,0,0.5"),
			command:  judging + "--probability p",
			remedies: []remedy{{after: "keep one with", reads: []string{"everyone,1.0000", "everyone,0.0000"}}},
		},
	}
}

// shapeAdvice is about logs that can be read, but look like a faulty export.
func shapeAdvice() []adviceCase {
	// misnamed has a column whose cells are all the same, and the real values in a further column.
	misnamed := func(says, role, cell, flags string) adviceCase {
		c := adviceCase{says: says, command: listing + "--feedback full " + flags}
		c.log = drawnLog(logHeader+",real", 5, 5, func(r *drawnRow) {
			own := r.cell(role)
			r.further = []string{*own}
			*own = cell
		})
		asIf := []string{"," + role, ",unread", ",real", "," + role}
		c.remedies = []remedy{{add: "--columns " + role + "=real", asIf: asIf}}
		return c
	}
	// miscoded has the word no where a column means yes, and 0 where it means no.
	miscoded := func(says, role string) adviceCase {
		c := adviceCase{says: says, command: listing + "--feedback full"}
		c.log = drawnLog(logHeader, 5, 5, func(r *drawnRow) {
			own := r.cell(role)
			*own = strings.Replace(*own, "1", "no", 1)
		})
		c.remedies = []remedy{{add: "--values " + role + ":no=1", asIf: []string{",no", ",1"}}}
		return c
	}
	blankWhere := func(blank string, is func(r *drawnRow) bool) func(r *drawnRow) {
		return func(r *drawnRow) {
			if is(r) {
				r.outcome = blank
			}
		}
	}
	failed := func(r *drawnRow) bool { return !r.success }
	failedInEvenRound := func(r *drawnRow) bool { return !r.success && r.round%2 == 0 }
	asZero := func(blank string) []remedy {
		return []remedy{{after: "a failure, give", asIf: []string{"," + blank + "\n", ",0\n"}}}
	}
	numbersRows := func(r *drawnRow) {
		r.further = []string{r.id}
		r.id = strconv.Itoa(10*r.person + r.round)
	}
	withoutRows := func(is func(r *drawnRow) bool) string {
		return drawnLog(logHeader, 12, 12, func(r *drawnRow) {
			if is(r) {
				r.id = ""
			}
		})
	}
	onlyFirst := func(cell string) func(int) string {
		return func(person int) string { return strings.Repeat(cell, numeric.IndicatorInt(person == 0)) }
	}
	const addRoster = "--roster roster.csv"
	silent := drawnLog(logHeader, 8, 12, blankWhere("NA", func(r *drawnRow) bool { return r.person == 0 && r.contact }))

	return []adviceCase{
		miscoded("no outcome is 1: all 25", "outcome"),
		miscoded("no row has played 1, so", "played"),
		misnamed("no row has a value in outcome", "outcome", "", ""),
		misnamed("no outcome is 1", "outcome", "0", ""),
		misnamed("every outcome is 0", "outcome", "0", "--amounts"),
		misnamed("no row has played 1", "played", "0", ""),
		misnamed("played is 1 for everyone", "played", "1", ""),
		{
			says: "no outcome is 0", log: drawnLog(logHeader, 6, 6, blankWhere("", failed)), command: listing,
			remedies: asZero(""),
		},
		{
			says: "all 16 are 1", log: drawnLog(logHeader, 6, 6, blankWhere("n/a", failed)), command: listing,
			remedies: asZero("n/a"),
		},
		{
			says: "and none has an outcome", command: listing + byKinds + "--action call --budget 2",
			log:      logWithKinds(6, 6, blankWhere("", func(r *drawnRow) bool { return r.played == "call" })),
			remedies: asZero(""),
		},
		{says: "have no outcomes:", log: silent, command: listing, remedies: asZero("NA")},
		{
			says: "If they cannot be reached", log: silent, command: listing,
			roster:   rosterOf("available", 8, func(person int) string { return strconv.FormatBool(person > 0) }),
			remedies: []remedy{{add: addRoster, reads: []string{"1 away"}}},
		},
		{
			says: "outcomes are missing in", command: judging,
			log:      drawnLog(logHeader, 20, 6, blankWhere("", failedInEvenRound)),
			remedies: asZero(""),
		},
		{
			says: "If the people are in Client Name", log: drawnLog(logHeader+",Client Name", 4, 3, numbersRows),
			command:  listing,
			remedies: []remedy{{after: ", give", reads: []string{"4 people"}}},
		},
		{
			says: "so nobody has a history", log: drawnLog(logHeader+",who", 4, 3, numbersRows), command: listing,
			remedies: []remedy{
				{add: "--columns id=who", reads: []string{"4 people"}},
				{add: "--features who", reads: []string{"who is a category"}},
			},
		},
		{
			says: "so the log is of one person", command: "recommend --log log.csv --budget 1 --policy cucb",
			log:      linesOf(logHeader+",who", "x,1,1,1,a", "x,2,0,0,b", "x,3,1,0,a", "x,4,0,0,b", "x,5,1,1,a"),
			remedies: []remedy{{add: "--columns id=who", reads: []string{"2 people"}}},
		},
		{
			says: "with the column left", command: listing,
			log:    withoutRows(func(r *drawnRow) bool { return r.person == 0 && r.round > 4 }),
			roster: rosterOf("left", 12, onlyFirst("5")),
			other:  strings.Replace(rosterOf("name", 12, onlyFirst("")), "p0,\n", "", 1),
			remedies: []remedy{
				{add: addRoster, reads: []string{"1 gone"}},
				{add: "--roster other.csv", reads: []string{"lacks 1 person of the log"}},
			},
		},
		{
			says: "with the column joined", command: listing,
			log:      withoutRows(func(r *drawnRow) bool { return r.person == 0 && r.round < 9 }),
			roster:   rosterOf("joined", 12, onlyFirst("9")),
			remedies: []remedy{{add: addRoster, reads: []string{"p0,"}}},
		},
	}
}

func feedbackAdvice() []adviceCase {
	// fit's output says which feedback it has used.
	const fit = "fit log.csv --out arms.csv --method grid --holdout 1 "
	// slip has no success without a contact, but for one in a row after a success or after a failure.
	slip := func(before bool) string {
		return drawnLog(logHeader, 12, 8, func(r *drawnRow) {
			r.set(r.contact, r.contact && r.success)
			if r.person == 0 && r.round <= 2 {
				r.set(r.round == 1, before || r.round == 2)
			}
		})
	}
	harmful := func(yes, no string) func(r *drawnRow) {
		return func(r *drawnRow) { r.outcome = map[bool]string{true: no, false: yes}[r.success] }
	}
	done := map[string]bool{}
	return []adviceCase{
		{
			says: "--feedback says otherwise", log: plainLog(4, 4), command: fit,
			remedies: []remedy{{add: "--feedback semi-bandit", reads: []string{"semi-bandit feedback)"}}},
		},
		{
			says: "which enrollment does not allow", log: plainLog(6, 6), command: fit + "--feedback enrollment",
			remedies: []remedy{{after: "or give", reads: []string{"full feedback)", "semi-bandit feedback)"}}},
		},
		{
			says: "would make this a log with enrollment feedback", log: slip(true), command: fit,
			remedies: []remedy{{
				after: "count with",
				reads: []string{"full feedback)", "enrollment feedback)", "semi-bandit feedback)"},
			}},
		},
		{
			says: "would make this a log with full feedback", log: slip(false), command: fit,
			remedies: []remedy{{after: "count with", reads: []string{"full feedback)", "semi-bandit feedback)"}}},
		},
		{
			says: "If a success can happen only once", command: listing,
			log: drawnLog(logHeader, 30, 8, func(r *drawnRow) {
				r.set(r.contact, done[r.id] || r.round > 1 && r.person < 24 && r.success)
				done[r.id] = r.success
			}),
			remedies: []remedy{{after: "vaccination, give", reads: []string{"a success ends a person's time"}}},
		},
		{
			says: "If 1 is the bad event", log: drawnLog(logHeader, 20, 10, harmful("Yes", "No")), command: listing,
			remedies: []remedy{{after: "round with", asIf: []string{"Yes", "0", "No", "1"}}},
		},
		{
			says: "If 1 is a bad event, such as dropping out", command: listing + "--feedback once",
			log:      drawnLog(logHeader, 150, 2, func(r *drawnRow) { r.set(r.contact, !r.contact && r.person%4 > 0) }),
			remedies: []remedy{{after: "and give", drop: "--feedback once", reads: []string{"300 rows used"}}},
		},
	}
}

// columnAdvice is about the further columns of --features, --per and --cluster.
func columnAdvice() []adviceCase {
	const people = 24
	log := plainLog(people, 2)
	// The column's name has a space, which the advice must quote.
	column := func(says string, cell func(person int) string, remedies ...remedy) adviceCase {
		roster := rosterOf("home area", people, cell)
		return adviceCase{says: says, log: log, roster: roster, command: featured + "'home area'", remedies: remedies}
	}
	butFirst := func(first, format string) func(int) string {
		return func(person int) string {
			if person == 0 {
				return first
			}
			return fmt.Sprintf(format, 1+person%12)
		}
	}
	inTurn := func(cells ...string) func(int) string {
		return func(person int) string { return cells[person%len(cells)] }
	}
	const number, category, set = "home area is a number", "home area is a category", "home area is a set"
	const oneBlank = "Its blanks (1)"
	byArea := column("If it is a code for none", inTurn("1", "2", "3", "999"),
		remedy{after: "none, give", asIf: []string{"999", ""}})
	byArea.command = listing + "--roster roster.csv --per 'home area'"
	unused := column(`also has "home area"`, inTurn("north", "south"),
		remedy{add: "--features 'home area'", reads: []string{category}},
		remedy{add: "--per 'home area'", reads: []string{"4 people"}})
	unused.command = "recommend --log log.csv --budget 2 --roster roster.csv"
	seasonal := drawnLog(logHeader+",season", 4, 4, func(r *drawnRow) { r.further = []string{strconv.Itoa(r.round % 2)} })

	return []adviceCase{
		column("which is not a plain number, as most", butFirst("don't know", "%d"),
			remedy{after: "no answer, give", reads: []string{oneBlank}},
			remedy{after: "of its own, give", reads: []string{category}}),
		column("which is not a date, as most", butFirst("long ago", "2020-%02d-15"),
			remedy{after: "no answer, give", reads: []string{"home area is a date"}},
			remedy{after: "of its own, give", reads: []string{category}}),
		column("among numbers, which is taken for a blank", butFirst("None", "%d"),
			remedy{after: "If it is one, give", reads: []string{oneBlank}},
			remedy{after: "zero,", reads: []string{number + ", fixed for each person\n"}}),
		column("a spreadsheet's error, which is taken for a blank", butFirst("#DIV/0!", "%d"),
			remedy{after: "Mend it, or give", reads: []string{oneBlank}}),
		column("where the usual values are from", butFirst("998", "%d"),
			remedy{after: "no answer, give", reads: []string{oneBlank}}),
		column("so its digits are taken for codes", inTurn("007", "012", "120"),
			remedy{after: "a scale, give", reads: []string{number}}),
		column("which may be a code, and is taken for a number", inTurn("07", "08", "12"),
			remedy{after: "Give", reads: []string{number, category}}),
		column("that many people share, which may be codes", inTurn("4011", "4523", "7302"),
			remedy{after: "Give", reads: []string{category, number}}),
		column("which may be several answers", inTurn("a;b", "a", "b"),
			remedy{after: "Give", reads: []string{set, category}}),
		column("Until then they are taken for names", butFirst("500 m", "%d km"),
			remedy{after: "if they are, give", reads: []string{category}}),
		column("in one unit. If they are names", butFirst("5 km", "%d"),
			remedy{after: "names, give", reads: []string{category}}),
		column("could have the day or the month first; say which", butFirst("01/02/2020", "03/%02d/2020"),
			remedy{after: "say which with", reads: []string{"home area is a date", "home area is a date"}},
			remedy{after: "names, give", reads: []string{category}}),
		column("If it is a measurement", func(person int) string { return strconv.Itoa(20 + person) },
			remedy{after: "measurement, give", reads: []string{number}}),
		byArea,
		unused,
		{
			says: "count as one. If that is right", log: plainLog(90, 2), command: featured + "town",
			roster:   rosterOf("town", 90, func(person int) string { return "w" + strconv.Itoa(person%45) }),
			remedies: []remedy{{after: "right, give", reads: []string{"town is a category"}}},
		},
		{
			says: "and no --roster is given", log: log, roster: rosterOf("town", people, inTurn("north", "south")),
			command:  listing + "--features town",
			remedies: []remedy{{add: "--roster roster.csv", reads: []string{"town is a category"}}},
		},
		{
			says: "is not known for the list's period", log: seasonal, roster: rosterOf("season", 4, inTurn("1")),
			command:  "recommend --log log.csv --budget 2 --features season",
			remedies: []remedy{{add: "--roster roster.csv", reads: []string{"and so is context"}}},
		},
	}
}

// policyAdvice is about what a policy needs: arms, one kind of contact, or a budget.
func policyAdvice() []adviceCase {
	const recommend = "recommend --log log.csv --budget 2 "
	const fitMarkov = "cobrah fit log.csv --out arms.csv --model markov"
	const listed = "The list is for period"
	log := plainLog(6, 6)
	withKinds := logWithKinds(6, 6, func(r *drawnRow) {
		if !r.contact {
			r.played = []string{"0", "none", "rest"}[r.round%3]
		}
	})
	asOneKind := remedy{after: "as one, with", drop: byKinds, reads: []string{"36 rows used"}}
	everyone := rosterOf("name", 7, func(int) string { return "" })
	return []adviceCase{
		{
			says: "must be told each person's dynamics", log: log, command: recommend + "--policy cobrah-sb",
			remedies: []remedy{{prepare: fitting, add: "--arms arms.csv", reads: []string{listed}}},
		},
		{
			says: "whittle needs Markov arms", log: log, command: recommend + "--policy whittle",
			remedies: []remedy{{prepare: fitMarkov, add: "--arms arms.csv", reads: []string{listed}}},
		},
		{
			says: "which is what --arms holds", log: log, prepare: fitting,
			command:  recommend + "--policy whittle --arms arms.csv",
			remedies: []remedy{{prepare: "rm arms.csv; " + fitMarkov, reads: []string{listed}}},
		},
		{
			says: "but a log's outcomes show two", log: log, command: recommend + "--arms arms.csv",
			prepare:  "cp other.csv arms.csv",
			other:    linesOf("id,played,state,reward,to_0", "p0,0,0,0,1", "p0,1,0,1,1"),
			remedies: []remedy{{prepare: "rm arms.csv; " + fitMarkov, reads: []string{listed}}},
		},
		{
			says: "--model markov shares strength", log: log,
			command:  "fit log.csv --out arms.csv --model markov --method grid --feedback semi-bandit",
			remedies: []remedy{{drop: "--method grid --feedback semi-bandit", reads: []string{"Each is a Markov arm"}}},
		},
		{
			says: "seems to have an immediate effect", log: plainLog(16, 10), prepare: fitting,
			command:  recommend + "--arms arms.csv",
			remedies: []remedy{{drop: "--arms arms.csv", reads: []string{"with a contact now than without"}}},
		},
		{
			says: "it is not in arms.csv", log: plainLog(7, 6), other: log, roster: everyone,
			prepare: "cobrah fit other.csv --out arms.csv --model markov", command: recommend + "--arms arms.csv",
			remedies: []remedy{
				{add: "--roster roster.csv", reads: []string{`dynamics stand in for "p6"`}},
				{prepare: fitMarkov, reads: []string{listed}},
			},
		},
		{
			says: `arms.csv spells it "P6"`, log: plainLog(7, 6), roster: everyone,
			other:   strings.ReplaceAll(plainLog(7, 6), "p6", "P6"),
			prepare: "cobrah fit other.csv --out arms.csv --model markov", command: recommend + "--arms arms.csv",
			remedies: []remedy{{add: "--roster roster.csv", reads: []string{`dynamics stand in for "p6"`}}},
		},
		{
			says: "the log has no row for 1 person", log: log, other: plainLog(7, 6),
			roster:  rosterOf("name", 6, func(int) string { return "" }),
			prepare: "cobrah fit other.csv --out arms.csv --model markov", command: recommend + "--arms arms.csv",
			remedies: []remedy{{add: "--roster roster.csv", reads: []string{`who cannot be listed: "p6"`}}},
		},
		{
			says: "the arms of --arms know one kind", log: withKinds, other: log,
			prepare:  "cobrah fit other.csv --out arms.csv --model markov",
			command:  recommend + byKinds + "--arms arms.csv",
			remedies: []remedy{asOneKind, {drop: "--arms arms.csv", reads: []string{"action"}}},
		},
		{
			says: "those that are fitted to a log know one kind", log: withKinds,
			command:  "evaluate log.csv --probability 0.3 --budget 2 --after 3 --policy whittle " + byKinds,
			remedies: []remedy{asOneKind},
		},
		{
			says: "in place of --costs and --action", log: withKinds,
			command:  "evaluate log.csv --probability 0.3 --budget 2 --after 3 --policy whittle --action text " + byKinds,
			remedies: []remedy{{after: asOneKind.after, drop: "--action text " + byKinds, reads: asOneKind.reads}},
		},
		{
			says: "say which it is to give with --action", log: withKinds, command: listing + byKinds + "--budget 2",
			remedies: []remedy{
				{add: "--action text", reads: []string{`only the contact "text"`}},
				{add: "--action call", reads: []string{`only the contact "call"`}},
			},
		},
		{
			says: "so it needs that flag", log: withKinds, command: listing + "--budget 2 --action call",
			remedies: []remedy{{add: byKinds, reads: []string{`only the contact "call"`}}},
		},
		{
			says: "Every kind must be possible", log: logWithKinds(8, 6, func(*drawnRow) {}),
			command: recommend + byKinds + "--all --budget 6 --explore 0.2",
			remedies: []remedy{
				{add: "--explore 0.5", reads: []string{"probability_call"}},
				{add: "--budget 15", reads: []string{"probability_call"}},
			},
		},
		{
			says: "the log needs the probability of those who are not listed", log: log,
			command:  recommend + "--policy cucb --explore 0.5",
			remedies: []remedy{{after: "command with", reads: []string{",0,0.2"}}},
		},
	}
}

func evaluationAdvice() []adviceCase {
	log := plainLog(6, 6)
	const judged = "Judged lists"
	// inVillages draws each of eight villages whole, anew in every round. A village is made of households of two.
	inVillages := func(rounds, size int) string {
		contacts := map[[2]int]bool{}
		return drawnLog("Client ID,period,played,outcome,household,village", 8*size, rounds, func(r *drawnRow) {
			village := [2]int{r.person / size, r.round}
			if r.person%size == 0 {
				contacts[village] = r.contact
			}
			r.set(contacts[village], r.success)
			r.further = []string{"h" + strconv.Itoa(r.person/2), "v" + strconv.Itoa(r.person/size)}
		})
	}
	const byClient = judging + "--columns 'id=Client ID' "
	const byVillage = "clusters of equal weight"
	onceForAll := drawnLog("Client ID,period,played,outcome", 6, 40, func(r *drawnRow) {
		r.set(r.person%2 == 0, r.success)
	})
	withKinds := logWithKinds(30, 10, func(r *drawnRow) {
		if r.played == "call" && r.round > 2 {
			r.played = "text"
		}
	})
	const kinds = "evaluate log.csv --budget 2 --policy random --action text " + byKinds
	withColumn := drawnLog(logHeader+",p", 6, 6, func(r *drawnRow) { r.further = []string{"0.5"} })
	evenKinds := drawnLog(logHeader+",p", 6, 6, func(r *drawnRow) {
		r.further = []string{"0.25"}
		if r.contact {
			r.played = []string{"text", "call"}[r.round%2]
		}
	})

	return []adviceCase{
		{
			says: "a policy needs arms", log: log, command: judging + "--policy cobrah-sb",
			remedies: []remedy{
				{add: "--after 3", reads: []string{"fitted up to period 3"}},
				{prepare: fitting, add: "--arms arms.csv", reads: []string{judged}},
			},
		},
		{
			says: "a policy needs Markov arms", log: log, command: judging + "--policy whittle",
			remedies: []remedy{
				{add: "--after 3", reads: []string{"fitted up to period 3"}},
				{prepare: "cobrah fit log.csv --out arms.csv --model markov", add: "--arms arms.csv", reads: []string{judged}},
			},
		},
		{
			says: "there is no outcome to fit up to period 1", command: judging + "--policy cobrah-sb --after 1",
			log: drawnLog(logHeader, 6, 6, func(r *drawnRow) {
				if r.round == 1 {
					r.outcome = ""
				}
			}),
			remedies: []remedy{{add: "--after 3", reads: []string{"fitted up to period 3"}}},
		},
		{
			says: "the lists have seen the future", log: log, prepare: "cobrah fit log.csv --out arms.csv --model markov",
			command:  judging + "--policy whittle --after 3 --arms arms.csv",
			remedies: []remedy{{drop: "--arms arms.csv", reads: []string{"fitted up to period 3"}}},
		},
		{
			says: "people share all their contacts", log: inVillages(8, 6), command: byClient,
			remedies: []remedy{
				{add: "--cluster village", reads: []string{byVillage}},
				{after: "or give", reads: []string{"several values of Client ID"}},
			},
		},
		{
			says: "several values of household", log: inVillages(8, 6), command: byClient + "--cluster household",
			remedies: []remedy{{add: "--cluster village", reads: []string{byVillage}}},
		},
		{
			says: "was not drawn whole", command: judging + "--cluster village",
			log: drawnLog(logHeader+",village,chosen", 12, 4, func(r *drawnRow) {
				village := r.person / 2
				r.further = []string{"v" + strconv.Itoa(village), strconv.Itoa((village>>(r.round%3) + r.round/2) % 2)}
			}),
			remedies: []remedy{
				{drop: "--cluster village", reads: []string{judged}},
				{add: "--drawn chosen", reads: []string{judged}},
			},
		},
		{
			says: "if each person was drawn once for all", log: onceForAll, command: byClient,
			remedies: []remedy{{after: "once for all, give", reads: []string{"a draw seems to hold for several periods"}}},
		},
		{
			says: "If whole groups were drawn together", log: inVillages(3, 60), command: byClient,
			remedies: []remedy{{add: "--cluster village", reads: []string{byVillage}}},
		},
		{
			says: "if theirs differ, give KIND=P", log: withKinds, command: kinds + "--probability 0.25",
			remedies: []remedy{{add: "--probability text=0.45,call=0.05", reads: []string{judged}}},
		},
		{
			says: "--probability takes a number, or the column", log: withColumn, command: judging + "--probability chance",
			remedies: []remedy{
				{add: "--probability p", reads: []string{judged}},
				{add: "--probability 0.5", reads: []string{judged}},
			},
		},
		{
			says: "With --costs it also takes", log: evenKinds, command: kinds + "--probability chance",
			remedies: []remedy{{add: "--probability text=0.15,call=p", reads: []string{judged}}},
		},
		{
			says: "every kind of contact in --costs needs one", log: evenKinds, command: kinds + "--probability text=0.25",
			remedies: []remedy{{add: "--probability text=0.25,call=0.25", reads: []string{judged}}},
		},
		{
			says: "a comma parts two budgets", log: plainLog(120, 1), command: judging + "--budget 5,100",
			remedies: []remedy{{add: "--budget '5, 100'", reads: []string{"up to 5 and 100 people"}}},
		},
	}
}

// loopLog is a drawnLog whose further columns have the draw, and then a list. edit may change who was reached.
func loopLog(columns string, people, rounds int, edit func(r *drawnRow)) string {
	return drawnLog(logHeader+","+columns, people, rounds, func(r *drawnRow) {
		r.further = []string{r.played, strconv.Itoa(r.person % 2)}
		edit(r)
	})
}

func weeklyAdvice() []adviceCase {
	const ifReached = "effect_if_reached"
	unchanged := func(*drawnRow) {}
	halfReached := func(r *drawnRow) { r.set(r.contact && r.person%2 == 0, r.success) }
	evenChance := func(r *drawnRow) { r.further[1] = "0.5" }
	contactedBefore := false
	late := drawnLog(logHeader, 60, 10, func(r *drawnRow) {
		r.set(r.contact, contactedBefore && r.round > 1 || (r.person+r.round)%5 == 0)
		contactedBefore = r.contact
	})
	// From round 3 on, staff contact only the half of the people who are in need. The other half succeed more often.
	aimed := drawnLog(logHeader, 200, 10, func(r *drawnRow) {
		inNeed := r.person%2 == 0
		r.set(inNeed && r.contact && r.round > 2, r.success || !inNeed && r.round%3 > 0)
	})
	// This draws the next period's sheet, and fills in its columns played and outcome, which are the third and fourth.
	const drawASheet = "cobrah recommend --log sheets --budget 20 --explore 0.5 --sheet sheets/11.csv && " +
		`awk -F, -v OFS=, 'NR > 1 { $3 = 0; $4 = NR % 2 } 1' sheets/11.csv >filled && mv filled sheets/11.csv`
	withKinds := loopLog("chosen,used", 20, 6, func(r *drawnRow) {
		if r.contact {
			r.played = []string{"text", "call"}[(r.person/2+r.round)%2]
		}
	})

	return []adviceCase{
		{
			says: "contacts look aimed", log: aimed, prepare: "mkdir sheets && cp log.csv sheets",
			command:  "recommend --log sheets --budget 20",
			remedies: []remedy{{prepare: drawASheet, reads: []string{"The list is for period 12"}}},
		},
		{
			says: "If contacts failed or staff added some", log: loopLog("chosen,used", 40, 10, halfReached),
			command:  judging,
			remedies: []remedy{{add: "--drawn chosen", reads: []string{ifReached}}},
		},
		{
			says: "the column drawn is not read", log: loopLog("drawn,used", 8, 6, unchanged), command: judging,
			remedies: []remedy{{after: "added; give", reads: []string{ifReached}}},
		},
		{
			says: "never says no", command: judging + "--drawn 'Was drawn'",
			log:      loopLog("Was drawn,used", 8, 6, func(r *drawnRow) { r.further[0] = strings.Trim(r.played, "0") }),
			remedies: []remedy{{after: "not drawn, give", reads: []string{ifReached}}},
		},
		{
			says: "which is neither a contact nor none", command: judging + "--drawn chosen",
			log: loopLog("chosen,used", 8, 6, func(r *drawnRow) {
				r.further[0] = strings.Replace(r.played, "0", "Control", 1)
			}),
			remedies: []remedy{{after: "means none, give", asIf: []string{"Control", "0"}}},
		},
		{
			says: "does not say what kind of contact", log: withKinds,
			command:  "evaluate log.csv --probability 0.25 --list used " + byKinds,
			remedies: []remedy{{add: "--action call", reads: []string{"\nused,"}}},
		},
		{
			says: "no table has a column named chance", log: loopLog("chosen,p", 8, 6, evenChance),
			prepare:  "mkdir sheets && cp log.csv sheets",
			command:  "evaluate sheets --budget 2 --policy random --probability chance",
			remedies: []remedy{{add: "--probability p", reads: []string{"Judged lists"}}},
		},
		{
			says: "the log shows a later effect", log: late, command: judging,
			remedies: []remedy{{after: "count that, give", reads: []string{"its own period and the next 1"}}},
		},
		{
			says: "no one period's can be followed", command: judging + "--cluster id --ahead 1",
			log:      drawnLog(logHeader, 6, 40, func(r *drawnRow) { r.set(r.person%2 == 0, r.success) }),
			remedies: []remedy{{drop: "--ahead 1", reads: []string{"all its contacts so far"}}},
		},
		{
			says: "nothing on this sheet was left to chance", log: plainLog(12, 6), command: listing + "--sheet next.csv",
			remedies: []remedy{{prepare: "rm next.csv", after: "for that, give", reads: []string{"probability"}}},
		},
	}
}
