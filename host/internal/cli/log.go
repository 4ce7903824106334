package cli

import (
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// logFlags are those of every command that reads a log.
type logFlags struct {
	history.Format
	columns, values []string
	feedback        string
}

func (f *logFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.columns, "columns", nil, "the log's names for its columns, as `id=..,period=..,played=..,outcome=..`")
	cmd.Flags().StringSliceVar(&f.values, "values", nil, "the log's own words, as `taken=1,missed=0,-99=NA,blank=0`")
	cmd.Flags().StringVar(&f.Roster, "roster", "", "a table, `FILE`, with id and optionally joined, left and available")
	choiceFlag(cmd, &f.feedback, "feedback", "which outcomes count (default: told from the log)", string(history.Enrollment), string(history.SemiBandit), string(history.Full))
	choiceFlag(cmd, &f.Period, "period", "what a round is, where periods are dates", calendar.Units...)
	choiceFlag(cmd, &f.WeekStarts, "week-starts", "the first day of a week or fortnight (default monday)", calendar.Weekdays...)
	cmd.Flags().StringVar(&f.Timezone, "timezone", "", "the programme's `ZONE`, such as Africa/Nairobi, for times with an offset (default: as written)")
	choiceFlag(cmd, &f.Dates, "dates", "the order of day, month and year in a date such as 01/02/24", calendar.Orders...)
	choiceFlag(cmd, &f.Combine, "combine", "what several rows for one person and period come to", history.Combinations...)
	encodingFlag(cmd, &f.Encoding)
}

func encodingFlag(cmd *cobra.Command, encoding *string) {
	cmd.Flags().StringVar(encoding, "encoding", "", "the `CODE-PAGE` of files that are not Unicode (default windows-1252)")
}

// read reads the log, and says what it holds. others are the paths of the command's other tables.
func (f *logFlags) read(path string, others ...string) (log *history.Log, feedback history.Feedback, err error) {
	if piped := slices.DeleteFunc(append(others, path, f.Roster), func(p string) bool { return p != "-" }); len(piped) > 1 {
		return nil, "", fault.Inputf("only one file can be -, which is standard input")
	}
	f.Columns = history.Columns
	for _, pair := range f.columns {
		role, name, _ := strings.Cut(pair, "=")
		i := slices.Index(history.Columns[:], strings.TrimSpace(role))
		if i < 0 {
			return nil, "", fault.Inputf("--columns: %s", fault.Unknown("column", role, history.Columns[:]))
		}
		if f.Columns[i] = strings.TrimSpace(name); f.Columns[i] == "" {
			return nil, "", fault.Inputf("--columns: %q must be %s=NAME", pair, role)
		}
	}
	if f.Values, err = history.ParseValues(f.values); err != nil {
		return nil, "", err
	}
	// A large log is most of the heap and has few pointers, so frequent collections are cheap and halve the peak.
	usual := debug.SetGCPercent(20)
	if log, err = history.Read(path, f.Format); err != nil {
		return nil, "", err
	}
	if debug.FreeOSMemory(); log.Rows.Used < 500_000 {
		debug.SetGCPercent(usual)
	}
	say("%s", log.Summary())
	feedback, err = log.Feedback(history.Feedback(f.feedback))
	sayRemarks(&log.Remarks)
	return log, feedback, err
}

// sayRemarks says the notes and warnings that have gathered since the last call.
func sayRemarks(remarks *table.Remarks) {
	sayNotes(remarks.Notes)
	for _, warning := range remarks.Warnings {
		say("warning: %s", warning)
	}
	*remarks = table.Remarks{}
}
