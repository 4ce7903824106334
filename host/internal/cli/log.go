package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
)

// logFlags are those of every command that reads a log.
type logFlags struct {
	history.Format
	columns  []string
	feedback string
}

func (f *logFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.columns, "columns", nil, "the log's names for its columns, as `id=..,period=..,played=..,outcome=..`")
	choiceFlag(cmd, &f.feedback, "feedback", "which outcomes count (default: told from the log)", string(history.Enrollment), string(history.SemiBandit), string(history.Full))
	choiceFlag(cmd, &f.Period, "period", "what a round is, where periods are dates", "day", "week")
	choiceFlag(cmd, &f.Dates, "dates", "whether 01/02/2024 has the day or the month first", "dmy", "mdy")
	encodingFlag(cmd, &f.Encoding)
}

func encodingFlag(cmd *cobra.Command, encoding *string) {
	cmd.Flags().StringVar(encoding, "encoding", "", "the `CODE-PAGE` of files that are not Unicode (default windows-1252)")
}

func (f *logFlags) read(path string) (*history.Log, history.Feedback, error) {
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
	log, err := history.Read(path, f.Format)
	if err != nil {
		return nil, "", err
	}
	feedback, err := log.Feedback(history.Feedback(f.feedback))
	sayNotes(log.Notes)
	return log, feedback, err
}
