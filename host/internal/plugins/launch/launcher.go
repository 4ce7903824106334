// Package launch starts and ends plugin processes, and sees to it that
// none outlives the host. It keeps what they print, and makes that safe to show.
package launch

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"

	"cobrah/internal/machine"
	"cobrah/internal/wire"
)

// Launcher owns the private folder of the plugins' sockets.
type Launcher struct {
	dir     string
	janitor *janitor
}

// plainPath matches a folder that sockets can be in. A socket's whole path must
// fit in about 100 bytes, and it passes through a handshake split at | and
// through gRPC, which takes it for a URL.
var plainPath = regexp.MustCompile(`^/[\w./-]{0,39}$`)

// New returns a launcher, which must be closed.
func New() (*Launcher, error) {
	if runtime.GOOS == "windows" {
		return newIn(os.TempDir())
	}
	if temp := os.TempDir(); plainPath.MatchString(temp) {
		if l, err := newIn(temp); err == nil {
			return l, nil
		}
	}
	return newIn("/tmp")
}

func newIn(temp string) (l *Launcher, err error) {
	const randomLetters = 10 // 50 bits, and short enough for a socket's path
	l = &Launcher{dir: filepath.Join(temp, "cobrah-"+rand.Text()[:randomLetters])}
	l.janitor, err = startJanitor(l.dir)
	if err != nil {
		return nil, fmt.Errorf("cannot start the process that cleans up after plugins: %w", err)
	}
	if err := os.Mkdir(l.dir, 0o700); err != nil {
		l.janitor.dismiss()
		return nil, fmt.Errorf("cannot make a folder for the plugins' sockets: %w", err)
	}
	return l, nil
}

// Close ends any plugin that still runs and removes the sockets.
func (l *Launcher) Close() {
	l.janitor.dismiss()
	_ = os.RemoveAll(l.dir)
}

// Target is a command to start in Dir, or the socket of a plugin that is running.
type Target struct {
	Command []string
	Dir     string
	Attach  string
}

// Start starts a plugin and connects to it within the limit. Its output goes to
// log. An error that is no fault of the plugin's wraps ErrHost.
func (l *Launcher) Start(ctx context.Context, target Target, log *Log, limit time.Duration) (*Plugin, error) {
	if target.Attach != "" {
		return l.attach(target.Attach)
	}
	ctx, cancel := machine.WithTimeout(ctx, limit, fmt.Errorf("the plugin was not ready within %v", limit))
	defer cancel()
	p := &Plugin{process: &process{ctx: ctx, target: target, log: log, janitor: l.janitor}}
	p.client = plugin.NewClient(l.clientConfig(p.process))
	protocol, err := p.client.Client()
	if err != nil {
		p.Kill()
		return nil, blame(err)
	}
	if inTime := p.process.liftLimit(); !inTime {
		p.Kill()
		return nil, context.Cause(ctx)
	}
	p.Conn = protocol.(*plugin.GRPCClient).Conn
	return p, nil
}

// The ports that a plugin may listen on where there are no Unix sockets: go-plugin's own defaults.
const (
	minPort = 10000
	maxPort = 25000
)

// clientConfig has go-plugin start the process, and leaves time limits and logging to the host.
func (l *Launcher) clientConfig(p *process) *plugin.ClientConfig {
	return &plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          plugin.PluginSet{},
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		RunnerFunc: func(_ hclog.Logger, cmd *exec.Cmd, socketDir string) (runner.Runner, error) {
			p.env = slices.Concat(defaults(), os.Environ(), cmd.Env)
			p.socketDir = socketDir
			return p, nil
		},
		SkipHostEnv:      true, // added above, where it cannot override the handshake's
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: l.dir},
		MinPort:          minPort,
		MaxPort:          maxPort,
		StartTimeout:     wire.Never, // the process's context keeps the limit
		GRPCDialOptions:  p.socket.dialOptions(),
		SyncStdout:       p.log,
		SyncStderr:       p.log,
		Logger:           hclog.NewNullLogger(),
	}
}

// defaults is the variables that a plugin gets unless the user has set them.
func defaults() []string {
	// Unless told a seed, Python orders sets of strings differently in each process.
	variables := []string{"PYTHONHASHSEED=0", "VECLIB_MAXIMUM_THREADS=1"}
	if self, err := os.Executable(); err == nil { // for a script that starts `cobrah bridge`
		variables = append(variables, "COBRAH_HOST="+self)
	}
	// Each worker has a core, so a thread for every core in each plugin only makes
	// them fight. These libraries follow OpenMP's limit unless given their own.
	if os.Getenv("OMP_NUM_THREADS") == "" {
		for _, library := range []string{"OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR"} {
			variables = append(variables, library+"_NUM_THREADS=1")
		}
	}
	return variables
}

// attach goes through a link with a short path, as the socket's own may be too long to dial.
func (l *Launcher) attach(path string) (*Plugin, error) {
	link := filepath.Join(l.dir, rand.Text())
	if os.Symlink(path, link) != nil {
		link = path
	}
	s := &socket{}
	err := s.open("unix", link)
	if remedyFor(err) != "" {
		return nil, blame(err)
	}
	if err != nil {
		return nil, fmt.Errorf("no plugin waits at %s; start one with --listen %[1]s (%w)", path, errors.Unwrap(err))
	}
	conn, err := grpc.NewClient("passthrough:///plugin", s.dialOptions()...)
	return &Plugin{Conn: conn}, err
}

// Plugin is a connection to a plugin.
type Plugin struct {
	Conn    *grpc.ClientConn
	client  *plugin.Client
	process *process // nil if attached
}

// grace is how long a plugin has to exit when asked.
const grace = 1500 * time.Millisecond

// Close asks the plugin to exit, and kills it if it has not in time. It returns
// what was unclean, if anything. An attached plugin is left running.
func (p *Plugin) Close() error {
	if p.process == nil {
		return p.Conn.Close()
	}
	timer := machine.AfterFunc(grace, p.process.kill)
	p.client.Kill()
	_, inTime := timer.Stop()
	p.process.finish()
	p.process.socket.close()
	if !inTime {
		return fmt.Errorf("the plugin still ran %v after it was asked to shut down", grace)
	}
	if p.process.cmd != nil && !p.process.cmd.ProcessState.Success() {
		return errors.New(p.process.exitReason())
	}
	return nil
}

// Kill ends the plugin without asking.
func (p *Plugin) Kill() {
	if p.process != nil {
		p.process.kill()
	}
	_ = p.Close()
}

// ExitReason says how the plugin ended, if it does so in a moment, and else nothing.
func (p *Plugin) ExitReason() string {
	if p.process == nil {
		return ""
	}
	return p.process.awaitExitReason()
}

// Handshake tells how a plugin that the host started introduced itself: on which
// network, and with what output, if any, ahead of the handshake.
func (p *Plugin) Handshake() (network, before string) {
	return p.process.socket.network, p.process.before
}

// Orphan closes the plugin's standard input, as the host's death would, and
// reports whether it then exits.
func (p *Plugin) Orphan() bool {
	_ = p.process.pipes.stdin.Close()
	return p.ExitReason() != ""
}
