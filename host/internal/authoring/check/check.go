// Package check is the conformance suite for a plugin in any language.
package check

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/activetime"
	"cobrah/internal/fault"
)

// Suite checks one plugin.
type Suite struct {
	Launcher *launch.Launcher
	Entry    spec.Entry
	Timeout  time.Duration
	// Experiment, if set, gives the environments to try a policy on, in place of the bundled ones.
	Experiment *experiment.Experiment
	Out        io.Writer

	ctx           context.Context
	plugin        *handle.Plugin
	log           *launch.Log    // of the check at work
	remark        string         // on that check, though it passes
	process       *launch.Plugin // that the first checks share
	isEnvironment bool
	passed        int
	failed        int
	skipped       int
}

// check is a sentence that must be true of a plugin.
type check struct {
	sentence, mend string
	run            func() error
	vital          bool // the later checks of its list mean nothing if it fails
}

// errSkipped marks a check that does not apply.
var errSkipped = errors.New("does not apply")

// Run prints a line for each check, and returns an error if any failed.
func (s *Suite) Run(ctx context.Context) (err error) {
	s.ctx = ctx
	if s.plugin, err = handle.Find(s.Launcher, "policy", s.Entry, s.Timeout); err != nil {
		return err
	}
	sound, err := s.perform(s.startChecks())
	if s.endProcess(); sound && s.isEnvironment {
		_, err = s.perform((&environmentChecks{Suite: s}).list())
	} else if sound {
		_, err = s.perform((&policyChecks{Suite: s}).list())
	}
	if sound && err == nil {
		_, err = s.perform(s.exitChecks())
	}
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintf(s.Out, "\nChecks: %d passed, %d failed, %d not run.\n", s.passed, s.failed, s.skipped)
	if s.failed > 0 {
		return errors.New("the plugin does not conform")
	}
	return nil
}

// perform runs checks in order, and reports whether all vital ones passed.
func (s *Suite) perform(checks []check) (sound bool, err error) {
	sound = true
	for _, c := range checks {
		if s.remark = ""; s.process == nil {
			s.log = &launch.Log{}
		}
		outcome := errSkipped
		if sound {
			outcome = c.run()
		}
		switch {
		case s.ctx.Err() != nil:
			return false, s.ctx.Err()
		case fault.IsInput(outcome) || errors.Is(outcome, launch.ErrHost):
			return false, outcome
		case outcome == nil:
			s.passed++
			_, _ = fmt.Fprintf(s.Out, "ok    %s\n", c.sentence)
			if s.remark != "" {
				_, _ = fmt.Fprintf(s.Out, "note  %s\n", s.remark)
			}
		case errors.Is(outcome, errSkipped):
			s.skipped++
			_, _ = fmt.Fprintf(s.Out, "-     %s\n", c.sentence)
		default:
			s.failed, sound = s.failed+1, !c.vital
			detail := fmt.Sprintf("%v\nTo mend it: %s", handle.WithLog(outcome, s.log), c.mend)
			_, _ = fmt.Fprintf(s.Out, "FAIL  %s\n      %s\n", c.sentence, strings.ReplaceAll(detail, "\n", "\n      "))
		}
	}
	return sound, nil
}

// started makes a check's run from a test of a fresh process.
func (s *Suite) started(test func(*launch.Plugin) error) func() error {
	return func() error {
		plugin, err := s.plugin.Launch(s.ctx, s.log)
		if err != nil {
			return err
		}
		defer plugin.Kill()
		return test(plugin)
	}
}

// running makes a check's run from a test that leaves its process as it was, so that the next can use it.
func (s *Suite) running(test func(*launch.Plugin) error) func() error {
	return func() (err error) {
		if s.process == nil {
			if s.process, err = s.plugin.Launch(s.ctx, s.log); err != nil {
				return err
			}
		}
		if err = test(s.process); err != nil {
			s.endProcess()
		}
		return err
	}
}

func (s *Suite) endProcess() {
	if s.process != nil {
		s.process.Kill()
		s.process = nil
	}
}

func (s *Suite) startChecks() []check {
	return []check{{
		"It completes the handshake.",
		"use an SDK's serve function, or listen on a socket in $PLUGIN_UNIX_SOCKET_DIR and then print and flush the line 1|1|unix|PATH|grpc.",
		s.running(func(*launch.Plugin) error { return nil }), true,
	}, {
		"It prints nothing on standard output before the handshake.",
		"print to standard error, or import the SDK before anything prints.",
		s.running(func(p *launch.Plugin) error {
			if _, before := p.Handshake(); before != "" {
				return fmt.Errorf("it printed %.200q", before)
			}
			return nil
		}), false,
	}, {
		"It listens where other users cannot reach it.",
		"listen on a Unix socket in $PLUGIN_UNIX_SOCKET_DIR.",
		s.running(func(p *launch.Plugin) error {
			if network, _ := p.Handshake(); runtime.GOOS == "windows" {
				return errSkipped
			} else if network != "unix" {
				return errors.New("it listens on a TCP port, which every user of this machine can connect to")
			}
			return nil
		}), false,
	}, {
		"It reports that it is healthy.",
		`serve grpc.health.v1.Health/Check, and answer SERVING for the service "plugin".`,
		s.running(s.healthy), false,
	}, {
		"It describes itself.",
		"serve Describe of cobrah.v1.PolicyService or EnvironmentService, with a name, and a default for each option.",
		s.running(s.describe), true,
	}}
}

func (s *Suite) healthy(p *launch.Plugin) error {
	ctx, cancel := activetime.WithTimeout(s.ctx, s.Timeout, nil)
	defer cancel()
	response, err := grpc_health_v1.NewHealthClient(p.Conn).Check(ctx, &grpc_health_v1.HealthCheckRequest{Service: "plugin"})
	if err == nil && response.Status != grpc_health_v1.HealthCheckResponse_SERVING {
		err = fmt.Errorf("it answered %v", response.Status)
	}
	return err
}

func (s *Suite) describe(p *launch.Plugin) error {
	_, err := session.NewPolicy(s.ctx, p, s.Timeout).Describe()
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.Code == codes.Unimplemented {
		s.isEnvironment = true
		_, err = session.NewEnvironment(s.ctx, p, s.Timeout).Describe()
	}
	return err
}

func (s *Suite) exitChecks() []check {
	return []check{{
		"It exits cleanly when asked to.",
		"serve /plugin.GRPCController/Shutdown, and then exit with status 0 within a second.",
		s.started((*launch.Plugin).Close), false,
	}, {
		"It exits when its host is gone.",
		"exit when standard input, a pipe from the host, ends. A wrapper script must pass that input on.",
		s.started(func(p *launch.Plugin) error {
			if !p.Orphan() {
				return errors.New("it kept running after its standard input was closed")
			}
			return nil
		}), false,
	}}
}

const (
	largeSentence = "It takes large messages, and ignores fields that it does not know."
	largeMend     = "raise the gRPC server's limit on received messages from 4 MiB to 2 GiB."
)

// enlarge adds 20 MiB to a message, in a field that no version will define.
func enlarge(message proto.Message) {
	field := protowire.AppendTag(nil, protowire.MaxValidNumber, protowire.BytesType)
	message.ProtoReflect().SetUnknown(protowire.AppendBytes(field, make([]byte, 20<<20)))
}
