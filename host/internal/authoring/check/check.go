// Package check is the conformance suite for a plugin in any language.
//
// It tries three lists of checks: how the plugin starts, how it works as a policy or as an environment, and how it
// exits. This file runs them and prints their outcomes.
package check

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

// Suite checks one plugin.
type Suite struct {
	Launcher *launch.Launcher
	Entry    spec.Entry
	Timeout  time.Duration
	// Experiment, if set, gives the environments to try a policy on, in place of the bundled ones.
	Experiment *experiment.Experiment
	// TrainRounds is the most rounds of each training, if the policy trains.
	TrainRounds int
	Out         io.Writer

	ctx    context.Context
	plugin *loader.Plugin
	shared *launch.Plugin // the process that the checks of the start share

	// These are known once the plugin has described itself.
	isEnvironment, choosesActions, trains bool

	log    *launch.Log // of the check at work
	remark string      // on that check, though it passes

	passed, failed, skipped int
}

// check is a sentence that must be true of a plugin.
type check struct {
	sentence string
	mend     string // what to do if it is not
	run      func() error
	vital    bool // the later checks of its list mean nothing if it fails
}

// errSkipped marks a check that does not apply.
var errSkipped = errors.New("does not apply")

// Run prints a line for each check, and returns an error if any failed.
func (s *Suite) Run(ctx context.Context) error {
	plugin, err := loader.Find(s.Launcher, "policy", s.Entry, s.Timeout)
	if err != nil {
		return err
	}
	s.ctx = ctx
	s.plugin = plugin
	if err := s.performAll(); err != nil {
		return err
	}

	s.print("\nChecks: %d passed, %d failed, %d not run.\n", s.passed, s.failed, s.skipped)
	if s.failed > 0 {
		return errors.New("the plugin does not conform")
	}
	return nil
}

func (s *Suite) performAll() error {
	starts, err := s.perform(s.startChecks())
	s.endSharedProcess()
	if err != nil || !starts {
		return err
	}
	if _, err := s.perform(s.checksOfItsRole()); err != nil {
		return err
	}
	_, err = s.perform(s.exitChecks())
	return err
}

func (s *Suite) checksOfItsRole() []check {
	if s.isEnvironment {
		return (&environmentChecks{Suite: s}).list()
	}
	return (&policyChecks{Suite: s}).list()
}

// perform runs checks in order, and reports whether all vital ones passed. Its error is one that is not the plugin's
// fault, and ends the suite.
func (s *Suite) perform(checks []check) (vitalPassed bool, err error) {
	vitalPassed = true
	for _, c := range checks {
		s.remark = ""
		if s.shared == nil { // a process that lives on keeps writing to its log
			s.log = &launch.Log{}
		}
		outcome := errSkipped
		if vitalPassed {
			outcome = c.run()
		}

		switch {
		case s.ctx.Err() != nil:
			return false, s.ctx.Err()
		case fault.IsInput(outcome) || errors.Is(outcome, launch.ErrHost):
			return false, outcome
		case outcome == nil:
			s.pass(c)
		case errors.Is(outcome, errSkipped):
			s.skip(c)
		default:
			s.fail(c, outcome)
			vitalPassed = !c.vital
		}
	}
	return vitalPassed, nil
}

func (s *Suite) pass(c check) {
	s.passed++
	s.print("ok    %s\n", c.sentence)
	if s.remark != "" {
		s.print("note  %s\n", s.remark)
	}
}

func (s *Suite) skip(c check) {
	s.skipped++
	s.print("-     %s\n", c.sentence)
}

func (s *Suite) fail(c check, cause error) {
	s.failed++
	text := fmt.Sprintf("%s\n%v\nTo mend it: %s", c.sentence, session.WithLog(cause, s.log), c.mend)
	s.print("FAIL  %s\n", strings.ReplaceAll(text, "\n", "\n      "))
}

func (s *Suite) print(format string, args ...any) { _, _ = fmt.Fprintf(s.Out, format, args...) }

// The checks of policies and of environments share what follows.

// firstBatch is the replications that later runs are compared with.
var firstBatch = []int{1, 2, 3}

// agreeFunc runs some of firstBatch again, and fails if they differ. Its error ends with how they were run.
type agreeFunc func(replications []int, how string) error

func (agree agreeFunc) inSecondProcess() error { return agree(firstBatch, "in a second process") }

// whenAlone tries the last of the batch and the first: state that they share can leak either way.
func (agree agreeFunc) whenAlone() error {
	if err := agree([]int{3}, "when run alone"); err != nil {
		return err
	}
	return agree([]int{1}, "when run alone")
}

func largeMessagesCheck(run func() error) check {
	return check{
		sentence: "It takes large messages, and ignores fields that it does not know.",
		mend:     "raise the gRPC server's limit on received messages from 4 MiB to 2 GiB.",
		run:      run,
	}
}

// largeBytes is well past gRPC's default limit of 4 MiB.
const largeBytes = 20 << 20

// enlarge pads a message with a field that no version will define.
func enlarge(message proto.Message) {
	field := protowire.AppendTag(nil, protowire.MaxValidNumber, protowire.BytesType)
	field = protowire.AppendBytes(field, make([]byte, largeBytes))
	message.ProtoReflect().SetUnknown(field)
}

// unchanged stands in for enlarge in the other checks.
func unchanged(proto.Message) {}
