package cli

import (
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logcheck"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// logFlags are those of every command that reads a log.
type logFlags struct {
	format                 logfile.Format
	columns, values, costs []string
	feedback               string
	// onlyRows is set by a command that lists nobody in a period without a row of theirs.
	// It tells itself of the missing outcomes among those rows.
	onlyRows bool
}

var periodGroup = flagGroup{"Turn dates into rounds", "period week-starts dates timezone"}

func (f *logFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.columns, "columns", nil,
		"your `NAMES` for the columns, as id=..,period=..,played=..,outcome=..; "+
			"also for available and year, and a roster's joined and left")
	flags.StringSliceVar(&f.values, "values", nil, "the log's own `WORDS`, as taken=1,missed=0,-99=NA,blank=0")
	flags.StringVar(&f.format.Roster, "roster", "",
		"a table, `FILE`, with id and optionally joined, left and available")
	choiceFlag(cmd, &f.feedback, "feedback", "which outcomes count, as the log shows unless you give its `KIND`",
		string(history.Enrollment), string(history.SemiBandit), string(history.Full), string(history.Once))
	choiceFlag(cmd, &f.format.Period, "period", "the `UNIT` of a round, where periods are dates", calendar.Units...)
	choiceFlag(cmd, &f.format.WeekStarts, "week-starts", "the first `DAY` of a week or fortnight (default monday)",
		calendar.Weekdays...)
	flags.StringVar(&f.format.Timezone, "timezone", "",
		"the programme's `ZONE`, such as Africa/Nairobi, for times with an offset (default: as written)")
	choiceFlag(cmd, &f.format.Dates, "dates",
		"the `ORDER` of day, month and year in a date such as 01/02/24, or the program that wrote dates as numbers",
		slices.Concat(calendar.Orders, calendar.Programs)...)
	choiceFlag(cmd, &f.format.Combine, "combine", "`HOW` several rows for one person and period become one",
		logfile.Combinations...)
	encodingFlag(cmd, &f.format.Encoding)
}

func encodingFlag(cmd *cobra.Command, encoding *string) {
	cmd.Flags().StringVar(encoding, "encoding", "",
		"the `CODE-PAGE` of files that are not Unicode (default windows-1252)")
}

// alsoRead asks for a further column of the log or the roster, which [history.Log.Column] then gives.
func (f *logFlags) alsoRead(flag, column string) {
	f.format.Further = append(f.format.Further, logfile.Further{Flag: flag, Name: column})
}

// parse completes the format, which [logFlags.read] needs, from the flags that are lists.
func (f *logFlags) parse() (err error) {
	f.format.Once = f.feedback == string(history.Once)
	f.format.Columns, err = logfile.ParseColumns(f.columns)
	if err != nil {
		return err
	}
	f.format.Values, err = logfile.ParseValues(f.values)
	if err != nil {
		return err
	}
	f.format.Kinds, err = logfile.ParseCosts(f.costs, f.format.Values)
	return err
}

// read reads the log, and says what it holds. others are the paths of the command's other tables.
func (f *logFlags) read(path string, others ...string) (log *history.Log, feedback history.Feedback, err error) {
	if err := checkOnePipe(append(others, path, f.format.Roster)); err != nil {
		return nil, "", err
	}
	log, err = f.readInLittleMemory(path)
	if err != nil {
		return nil, "", err
	}
	say("%s", log.Summary())
	feedback, err = logcheck.Feedback(log, history.Feedback(f.feedback))
	logcheck.CheckOutcomes(log, feedback, f.onlyRows)
	sayRemarks(&log.Remarks)
	return log, feedback, err
}

func checkOnePipe(paths []string) error {
	pipes := 0
	for _, path := range paths {
		if path == "-" {
			pipes++
		}
	}
	if pipes > 1 {
		return fault.Inputf("only one file can be -, which is standard input")
	}
	return nil
}

// A large log is most of the heap and has few pointers, so frequent collections are cheap and halve
// the peak. Both numbers are empirical: docs/methods/performance.md has the memory that they give.
const (
	largeLogGCPercent = 10
	largeLogRows      = 500_000
)

// readInLittleMemory reads and checks the log. Collections stay frequent afterwards if it is large.
func (f *logFlags) readInLittleMemory(path string) (*history.Log, error) {
	usualPercent := debug.SetGCPercent(largeLogGCPercent)
	log, err := logfile.Read(path, f.format)
	if err != nil {
		return nil, err
	}
	logcheck.Check(log, f.onlyRows)

	debug.FreeOSMemory()
	if log.Rows.Used < largeLogRows {
		debug.SetGCPercent(usualPercent)
	}
	return log, nil
}

// sayRemarks says the notes and warnings that have gathered since the last call.
func sayRemarks(remarks *table.Remarks) {
	sayNotes(remarks.Notes)
	for _, warning := range remarks.Warnings {
		say("warning: %s", warning)
	}
	*remarks = table.Remarks{}
}
