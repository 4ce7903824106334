package launch

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"cobrah/internal/machine"
)

// process is go-plugin's runner.Runner. It differs from the default one in that
// it gives the plugin a process group, keeps all its output, and checks its
// handshake before go-plugin acts on it.
type process struct {
	ctx       context.Context // kills the plugin when it ends, until liftLimit is called
	target    Target
	env       []string
	socketDir string
	log       *Log
	janitor   *janitor

	cmd       *exec.Cmd
	liftLimit func() (inTime bool)
	exited    chan struct{}
	pipes     pipeEnds // the host's
	copying   sync.WaitGroup

	handshake string
	before    string // the first output that came ahead of the handshake
	socket    socket
	stderr    crashWatcher
}

// Start returns once the plugin has given a sound handshake.
func (p *process) Start(context.Context) error {
	ours, theirs, err := openPipes()
	if err != nil {
		return err
	}
	p.pipes = ours
	cmd := exec.Command(p.target.Command[0], p.target.Command[1:]...)
	cmd.Dir = p.target.Dir
	cmd.Env = p.env
	cmd.SysProcAttr = ownGroup()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirs.stdin, theirs.stdout, theirs.stderr
	err = p.spawn(cmd)
	theirs.close()
	if remedyFor(err) != "" {
		return err
	}
	if err != nil {
		return fmt.Errorf("the plugin cannot be started: %w", err)
	}
	p.liftLimit = context.AfterFunc(p.ctx, p.kill)

	found := make(chan string, 1)
	p.stderr.to = p.log
	p.copying.Go(func() { p.readStdout(found) })
	p.copying.Go(func() { _, _ = io.Copy(&p.stderr, p.pipes.stderr) })
	select {
	case p.handshake = <-found:
		return p.connect()
	case <-p.exited:
		if p.ctx.Err() != nil {
			return fmt.Errorf("%w: it printed no handshake on standard output", context.Cause(p.ctx))
		}
		return errors.New("before its handshake, " + p.exitReason())
	}
}

func (p *process) connect() error {
	network, address, err := checkHandshake(p.handshake, p.socketDir)
	if err != nil {
		return err
	}
	err = p.socket.open(network, address)
	if err == nil || remedyFor(err) != "" {
		return err
	}
	if reason := p.awaitExitReason(); reason != "" {
		return errors.New(reason)
	}
	return fmt.Errorf("the plugin does not listen where its handshake says: %w", err)
}

// spawn starts cmd from a thread that lives as long as it does, because Linux
// sends the parent-death signal when that thread ends.
func (p *process) spawn(cmd *exec.Cmd) error {
	started := make(chan error)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		if err := cmd.Start(); err != nil {
			started <- err
			return
		}
		p.cmd = cmd
		p.exited = make(chan struct{})
		p.janitor.watch(cmd.Process.Pid, true)
		started <- nil
		_ = cmd.Wait()
		killGroup(cmd.Process) // children could keep its pipes and socket open
		p.janitor.watch(cmd.Process.Pid, false)
		close(p.exited)
	}()
	return <-started
}

// readStdout sends the handshake to found and all else to the log.
func (p *process) readStdout(found chan<- string) {
	const longestLine = 64 << 10 // a longer one reaches the log in pieces
	reader := bufio.NewReaderSize(p.pipes.stdout, longestLine)
	for {
		line, err := reader.ReadSlice('\n')
		handshake := ""
		if at := handshakeLine.FindIndex(line); at != nil && err == nil {
			handshake = strings.TrimSpace(string(line[at[0]:]))
			line = line[:at[0]]
		}
		if len(line) > 0 {
			if p.before == "" {
				p.before = string(line)
			}
			_, _ = p.log.Write(line)
		}
		if handshake != "" {
			found <- handshake
			_, _ = io.Copy(p.log, reader)
			return
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return
		}
	}
}

func (p *process) kill() {
	if p.cmd == nil {
		return
	}
	select {
	case <-p.exited:
	default:
		killGroup(p.cmd.Process)
	}
}

// finish waits for the process to end and for the last of its output.
func (p *process) finish() {
	if p.cmd != nil {
		<-p.exited
		timer := machine.AfterFunc(grace, p.pipes.close) // in case a child left the group with them
		p.copying.Wait()
		timer.Stop()
	}
	p.pipes.close()
}

// The rest is what runner.Runner asks for. go-plugin reads only the handshake, which Start has checked.

func (p *process) Wait(context.Context) error {
	<-p.exited
	return nil
}

func (p *process) Kill(context.Context) error {
	p.kill()
	return nil
}

func (p *process) ID() string {
	if p.cmd == nil {
		return ""
	}
	return strconv.Itoa(p.cmd.Process.Pid)
}

func (p *process) Name() string                    { return p.target.Command[0] }
func (p *process) Stdout() io.ReadCloser           { return io.NopCloser(strings.NewReader(p.handshake)) }
func (p *process) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (p *process) Diagnose(context.Context) string { return "" }

func (*process) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

func (*process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

// pipeEnds is one side's ends of a plugin's standard streams.
type pipeEnds struct{ stdin, stdout, stderr *os.File }

// openPipes returns the host's ends and the plugin's. The host never writes to
// standard input, whose end tells the plugin that the host is gone.
func openPipes() (host, plugin pipeEnds, err error) {
	plugin.stdin, host.stdin, err = os.Pipe()
	if err == nil {
		host.stdout, plugin.stdout, err = os.Pipe()
	}
	if err == nil {
		host.stderr, plugin.stderr, err = os.Pipe()
	}
	if err != nil {
		host.close()
		plugin.close()
	}
	return host, plugin, err
}

// close closes the ends that are open.
func (e pipeEnds) close() {
	_ = e.stdin.Close()
	_ = e.stdout.Close()
	_ = e.stderr.Close()
}
