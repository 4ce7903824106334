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
	"cobrah/internal/machine"
)

// Forever is the limit for a plugin under a debugger. It is halved so that sums of it do not overflow.
const Forever = time.Duration(math.MaxInt64 / 2)

// leastStartLimit lets an interpreter load its libraries on a busy machine, however short a round's timeout is.
const leastStartLimit = 20 * time.Second

// StartLimit is the time allowed for starting a plugin or a batch, given that for a round.
func StartLimit(timeout time.Duration) time.Duration { return max(timeout, leastStartLimit) }

// connection is what policies and environments share: calls under a watchdog.
type connection struct {
	ctx      context.Context
	cancel   context.CancelCauseFunc
	watchdog *machine.Timer
	timeout  time.Duration
	plugin   *launch.Plugin // nil for an environment in this process
	broken   bool
	took     time.Duration // by the last call
	inputs   []string
}

var errLate = errors.New("late")

func newConnection(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *connection {
	c := &connection{plugin: plugin, timeout: timeout}
	c.ctx, c.cancel = context.WithCancelCause(ctx)
	c.watchdog = machine.AfterFunc(Forever, func() { c.cancel(errLate) })
	return c
}

// call runs an exchange that must end within the limit, and explains its error.
func (c *connection) call(limit time.Duration, exchange func() error) *Failure {
	err := c.watch(limit, exchange)
	if err == nil {
		return nil
	}
	c.broken = true
	return &Failure{Run: Unknown, Code: status.Code(err), Cause: c.explain(err, limit)}
}

func (c *connection) watch(limit time.Duration, exchange func() error) error {
	if c.plugin == nil { // nothing can end a call in this process, but the next need not start
		if err := c.ctx.Err(); err != nil {
			return err
		}
		return exchange()
	}
	c.watchdog.Reset(limit)
	err := exchange()
	took, inTime := c.watchdog.Stop()
	c.took = took
	if !inTime {
		return errLate
	}
	return err
}

func (c *connection) explain(err error, limit time.Duration) string {
	code := status.Code(err)
	message := launch.Printable(status.Convert(err).Message())
	switch {
	case errors.Is(err, errLate):
		return fmt.Sprintf("the plugin gave no answer within the timeout of %v", limit)
	case c.plugin == nil || c.ctx.Err() != nil || code == codes.InvalidArgument:
		return message
	case errors.Is(err, io.EOF):
		return "the plugin ended the stream without an answer"
	case code == codes.Unavailable || code == codes.Canceled || code == codes.Internal: // as when a process dies
		if reason := c.plugin.ExitReason(); reason != "" {
			return reason
		}
	}
	return fmt.Sprintf("the call failed with %v: %s", code, message)
}

// wasLate reports whether the plugin has passed a limit on a call.
func (c *connection) wasLate() bool { return errors.Is(context.Cause(c.ctx), errLate) }

// Inputs returns the files that the plugin has said that it read, since this was last called.
func (c *connection) Inputs() []string {
	paths := c.inputs
	c.inputs = nil
	return paths
}

// Took returns how long the last call waited, less any time that the host was stopped.
func (c *connection) Took() time.Duration { return c.took }

// Close ends the plugin, and says what was unclean about its exit.
func (c *connection) Close() error {
	c.watchdog.Stop()
	abandoned := c.broken || c.ctx.Err() != nil
	c.cancel(nil)
	switch {
	case c.plugin == nil:
		return nil
	case abandoned:
		c.plugin.Kill()
		return nil
	}
	return c.plugin.Close()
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
