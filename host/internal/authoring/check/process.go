package check

import (
	"errors"
	"fmt"
	"runtime"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/machine"
)

func (s *Suite) startChecks() []check {
	return []check{{
		sentence: "It completes the handshake.",
		mend: "do as its log says, if that names the cause. Otherwise use an SDK's serve function, " +
			"or listen on a socket in $PLUGIN_UNIX_SOCKET_DIR and then print and flush the line 1|1|unix|PATH|grpc.",
		run:   s.onSharedProcess(func(*launch.Plugin) error { return nil }), // to start it is the whole test
		vital: true,
	}, {
		sentence: "It prints nothing on standard output before the handshake.",
		mend:     "print to standard error, or import the SDK before anything prints.",
		run:      s.onSharedProcess(startsSilently),
	}, {
		sentence: "It listens where other users cannot reach it.",
		mend:     "listen on a Unix socket in $PLUGIN_UNIX_SOCKET_DIR.",
		run:      s.onSharedProcess(listensPrivately),
	}, {
		sentence: "It reports that it is healthy.",
		mend:     `serve grpc.health.v1.Health/Check, and answer SERVING for the service "plugin".`,
		run:      s.onSharedProcess(s.isHealthy),
	}, {
		sentence: "It describes itself.",
		mend: "serve Describe of cobrah.v1.PolicyService or EnvironmentService, " +
			"with a name, and a default for each option.",
		run:   s.onSharedProcess(s.describesItself),
		vital: true,
	}}
}

func (s *Suite) exitChecks() []check {
	return []check{{
		sentence: "It exits cleanly when asked to.",
		mend:     "serve /plugin.GRPCController/Shutdown, and then exit with status 0 within a second.",
		run:      s.onNewProcess((*launch.Plugin).Close),
	}, {
		sentence: "It exits when its host is gone.",
		mend:     "exit when standard input, a pipe from the host, ends. A wrapper script must pass that input on.",
		run:      s.onNewProcess(exitsWithoutHost),
	}}
}

// onNewProcess makes a check's run from a test that uses up its process.
func (s *Suite) onNewProcess(test func(*launch.Plugin) error) func() error {
	return func() error {
		process, err := s.plugin.Launch(s.ctx, s.log)
		if err != nil {
			return err
		}
		defer process.Kill()
		return test(process)
	}
}

// onSharedProcess makes a check's run from a test that, if it passes, leaves its process fit for the next.
func (s *Suite) onSharedProcess(test func(*launch.Plugin) error) func() error {
	return func() error {
		if s.shared == nil {
			process, err := s.plugin.Launch(s.ctx, s.log)
			if err != nil {
				return err
			}
			s.shared = process
		}
		err := test(s.shared)
		if err != nil {
			s.endSharedProcess()
		}
		return err
	}
}

func (s *Suite) endSharedProcess() {
	if s.shared != nil {
		s.shared.Kill()
		s.shared = nil
	}
}

func startsSilently(p *launch.Plugin) error {
	_, printedBefore := p.Handshake()
	if printedBefore != "" {
		return fmt.Errorf("it printed %.200q", printedBefore)
	}
	return nil
}

func listensPrivately(p *launch.Plugin) error {
	if runtime.GOOS == "windows" { // where all plugins use TCP
		return errSkipped
	}
	network, _ := p.Handshake()
	if network != "unix" {
		return errors.New("it listens on a TCP port, which every user of this machine can connect to")
	}
	return nil
}

func (s *Suite) isHealthy(p *launch.Plugin) error {
	ctx, cancel := machine.WithTimeout(s.ctx, s.Timeout, nil)
	defer cancel()
	client := grpc_health_v1.NewHealthClient(p.Conn)
	response, err := client.Check(ctx, &grpc_health_v1.HealthCheckRequest{Service: "plugin"})
	if err != nil {
		return err
	}
	if response.Status != grpc_health_v1.HealthCheckResponse_SERVING {
		return fmt.Errorf("it answered %v", response.Status)
	}
	return nil
}

// describesItself also finds out the plugin's role: one that does not serve a policy is taken for an environment.
func (s *Suite) describesItself(p *launch.Plugin) error {
	description, err := session.NewPolicy(s.ctx, p, s.Timeout).Describe()
	s.choosesActions = description.GetChoosesActions()
	s.trains = description.GetTrains()
	failure, isFailure := errors.AsType[*session.Failure](err)
	if !isFailure || failure.Code != codes.Unimplemented {
		return err
	}
	s.isEnvironment = true
	_, err = session.NewEnvironment(s.ctx, p, s.Timeout).Describe()
	return err
}

func exitsWithoutHost(p *launch.Plugin) error {
	if !p.Orphan() {
		return errors.New("it kept running after its standard input was closed")
	}
	return nil
}
