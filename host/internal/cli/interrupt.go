package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

var errInterrupted = errors.New("interrupted; any runs that finished are saved")

// windDown is how long an interrupted command has to return. One that watches its context needs a
// small part of that. One that does not, as while it reads standard input or draws a report, is left
// behind. That is safe, because files are written whole or not at all, and no plugin outlives the host.
const windDown = time.Second

// untilInterrupted runs a command with a context that Ctrl-C or SIGTERM ends.
func untilInterrupted(ctx context.Context, command func(context.Context) error) error {
	ctx, stopListening := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stopListening()
	ended := make(chan error, 1)
	go func() { ended <- command(ctx) }()

	var err error
	select {
	case err = <-ended:
	case <-ctx.Done():
		stopListening() // a second Ctrl-C ends the host at once
		select {
		case err = <-ended:
		case <-time.After(windDown):
			return errInterrupted
		}
	}
	if err != nil && ctx.Err() != nil {
		return errInterrupted
	}
	return err
}
