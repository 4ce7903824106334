package session

import (
	"fmt"
	"strings"

	"google.golang.org/grpc/codes"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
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

// Detail joins a failure's stack trace and the end of its log, where there are any.
func Detail(trace, log string) string {
	detail := strings.TrimSpace(trace)
	if log != "" {
		detail += "\nThe end of its log:\n" + log
	}
	if strings.HasSuffix(log, "(Pdb)") {
		detail += "\nIt waits in Python's debugger, which has no terminal here. Start it yourself with --listen debug.sock, and write `attach: debug.sock` in place of `command`."
	}
	return strings.TrimSpace(detail)
}

func failf(run int, format string, args ...any) *Failure {
	return &Failure{Run: run, Cause: fmt.Sprintf(format, args...)}
}

// reported converts the failure that a plugin sent for a batch of some runs.
func reported(f *pb.Failure, runs int) *Failure {
	cut := func(text string, most int) string { return launch.Printable(text[:min(len(text), most)]) }
	failure := &Failure{Run: int(f.Run), Round: int(f.Round), Cause: cut(f.Message, 1000), Trace: cut(f.Trace, 20_000)}
	if failure.Run >= runs {
		failure.Run = Unknown
	}
	return failure
}

// inRound returns a failure, if there is one, as an error of the given round.
func inRound(f *Failure, round uint32) error {
	if f == nil {
		return nil
	}
	if f.Round == 0 || f.Round > int(round) {
		f.Round = int(round)
	}
	return f
}

// asInput turns a plugin's refusal of its options into an error in the user's input.
func asInput(f *Failure) error {
	if f.Code == codes.InvalidArgument {
		return fault.Inputf("%s", f.Cause)
	}
	return f
}
