package session

import (
	"errors"
	"fmt"

	"google.golang.org/grpc/codes"

	"cobrah/host/internal/plugins/launch"
	pb "cobrah/proto/cobrah/v1"
)

// Unknown is the Run of a failure that could be any run's.
const Unknown = -1

// Failure is a plugin's fault.
type Failure struct {
	Run          int // in the batch, or Unknown
	Round        int // 0 before the first
	Cause, Trace string
	Code         codes.Code // of the gRPC error, if it was one
}

func (f *Failure) Error() string {
	if f.Round == 0 {
		return f.Cause
	}
	return fmt.Sprintf("round %d: %s", f.Round, f.Cause)
}

// WithLog adds the trace of a plugin's failure, and the end of its log, to an error.
func WithLog(err error, log *launch.Log) error {
	failure, ok := errors.AsType[*Failure](err)
	if !ok {
		return err
	}
	if detail := launch.FailureDetail(failure.Trace, log.End()); detail != "" {
		return fmt.Errorf("%w\n%s", err, detail)
	}
	return err
}

func failf(run int, format string, args ...any) *Failure {
	return &Failure{Run: run, Cause: fmt.Sprintf(format, args...)}
}

// A plugin's words are saved with each run that fails, so they are cut at a long line and a deep stack.
const (
	messageBytes = 1000
	traceBytes   = 20_000
)

// excerpt returns the start of a plugin's words, safe to show.
func excerpt(text string, bytes int) string {
	return launch.Printable(text[:min(len(text), bytes)])
}

// reported converts the failure that a plugin sent for a batch of some runs.
func reported(message *pb.Failure, runs int) *Failure {
	failure := &Failure{
		Run:   int(message.Run),
		Round: int(message.Round),
		Cause: excerpt(message.Message, messageBytes),
		Trace: excerpt(message.Trace, traceBytes),
	}
	if failure.Run >= runs {
		failure.Run = Unknown
	}
	return failure
}

// inRound returns the failure as one of the given round, unless the plugin blamed an earlier one.
func (f *Failure) inRound(round uint32) *Failure {
	if f.Round == 0 || f.Round > int(round) {
		f.Round = int(round)
	}
	return f
}
