// Package session speaks the protocol with one plugin. It trusts nothing that the
// plugin sends, and waits for no answer longer than it is told to.
package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/activetime"
)

// Forever is the limit for a plugin under a debugger.
const Forever = time.Duration(math.MaxInt64 / 2)

// StartLimit is the time allowed for starting a plugin or a batch, given that for a round.
func StartLimit(timeout time.Duration) time.Duration { return max(timeout, 20*time.Second) }

// line is a connection with a watchdog.
type line struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	timer   *activetime.Timer
	timeout time.Duration
	plugin  *launch.Plugin // nil for an environment in this process
	broken  bool
	took    time.Duration // by the last call
	inputs  []string
}

var errLate = errors.New("late")

func newLine(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *line {
	l := &line{plugin: plugin, timeout: timeout}
	l.ctx, l.cancel = context.WithCancelCause(ctx)
	l.timer = activetime.AfterFunc(Forever, func() { l.cancel(errLate) })
	return l
}

// call runs an exchange that must end within the limit, and explains its error.
func (l *line) call(limit time.Duration, exchange func() error) *Failure {
	var err error
	if l.plugin == nil {
		if err = l.ctx.Err(); err == nil {
			err = exchange()
		}
	} else {
		l.timer.Reset(limit)
		err = exchange()
		var inTime bool
		if l.took, inTime = l.timer.Stop(); !inTime {
			err = errLate
		}
	}
	if err == nil {
		return nil
	}
	l.broken = true
	s := status.Convert(err)
	failure := &Failure{Run: Unknown, Code: s.Code(), Cause: launch.Printable(s.Message())}
	switch {
	case errors.Is(err, errLate):
		failure.Cause = fmt.Sprintf("the plugin gave no answer within the timeout of %v", limit)
	case l.plugin == nil || l.ctx.Err() != nil || s.Code() == codes.InvalidArgument:
	case errors.Is(err, io.EOF):
		failure.Cause = "the plugin ended the stream without an answer"
	case s.Code() == codes.Unavailable || s.Code() == codes.Canceled || s.Code() == codes.Internal:
		if fate := l.plugin.Fate(); fate != "" {
			failure.Cause = fate
			break
		}
		fallthrough
	default:
		failure.Cause = fmt.Sprintf("the call failed with %v: %s", s.Code(), failure.Cause)
	}
	return failure
}

// Inputs returns the files that the plugin has said that it read, since the last call.
func (l *line) Inputs() (paths []string) {
	paths, l.inputs = l.inputs, nil
	return paths
}

// Took returns how long the last call waited, less any time that the host was stopped.
func (l *line) Took() time.Duration { return l.took }

// Close ends the plugin, and says what was unclean about its exit.
func (l *line) Close() error {
	l.timer.Stop()
	abandoned := l.broken || l.ctx.Err() != nil
	l.cancel(nil)
	switch {
	case l.plugin == nil:
		return nil
	case abandoned:
		l.plugin.Kill()
		return nil
	}
	return l.plugin.Close()
}

// stream is the client's side of a bidirectional stream.
type stream interface {
	SendMsg(any) error
	RecvMsg(any) error
}

// exchange sends a request and waits for its response.
func exchange(s stream, request, response any) error {
	// A send that meets the stream's end leaves the reason to the receive.
	if err := s.SendMsg(request); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return s.RecvMsg(response)
}
