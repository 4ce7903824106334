// Package launch finds, starts and ends plugin processes, and sees to it that
// none outlives the host.
package launch

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"

	"cobrah/internal/wire"
)

// Launcher owns the private folder of the plugins' sockets.
type Launcher struct {
	dir     string
	janitor *janitor
}

// New returns a launcher, which must be closed.
func New() (*Launcher, error) {
	temp := os.TempDir()
	// A socket's whole path must fit in about 100 bytes.
	if info, err := os.Stat(temp); runtime.GOOS != "windows" && (len(temp) > 40 || !filepath.IsAbs(temp) || err != nil || !info.IsDir()) {
		temp = "/tmp"
	}
	l := &Launcher{dir: filepath.Join(temp, "cobrah-"+rand.Text()[:10])}
	var err error
	if l.janitor, err = startJanitor(l.dir); err != nil {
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

// Plugin is a connection to a plugin.
type Plugin struct {
	Conn    *grpc.ClientConn
	client  *plugin.Client
	process *process // nil if attached
}

var dialOptions = []grpc.DialOption{
	grpc.WithTransportCredentials(wire.Lingering()), grpc.WithReadBufferSize(wire.Buffer), grpc.WithWriteBufferSize(wire.Buffer),
	grpc.WithStaticStreamWindowSize(wire.Window), grpc.WithStaticConnWindowSize(wire.Window),
	grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessage)), grpc.WithNoProxy(),
}

// Start starts a plugin and connects to it within the limit. Its output goes to log.
func (l *Launcher) Start(ctx context.Context, target Target, log *Log, limit time.Duration) (*Plugin, error) {
	if target.Attach != "" {
		return attach(target.Attach)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("the plugin was not ready within %v", limit))
	defer cancel()
	p := &Plugin{process: &process{ctx: ctx, target: target, log: log, janitor: l.janitor}}
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          plugin.PluginSet{},
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		RunnerFunc: func(_ hclog.Logger, cmd *exec.Cmd, socketDir string) (runner.Runner, error) {
			// Unless told a seed, Python orders sets of strings differently in each process.
			p.process.env, p.process.socketDir = slices.Concat([]string{"PYTHONHASHSEED=0"}, os.Environ(), cmd.Env), socketDir
			return p.process, nil
		},
		SkipHostEnv:      true, // added above, where it cannot override the handshake's
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: l.dir},
		MinPort:          10000, MaxPort: 25000,
		StartTimeout:    limit,
		GRPCDialOptions: dialOptions,
		SyncStdout:      log, SyncStderr: log,
		Logger: hclog.NewNullLogger(),
	})
	protocol, err := p.client.Client()
	if err == nil && p.process.settle() {
		p.Conn = protocol.(*plugin.GRPCClient).Conn
		return p, nil
	}
	if err == nil {
		err = context.Cause(ctx)
	}
	p.Kill()
	return nil, err
}

func attach(path string) (*Plugin, error) {
	probe, err := net.Dial("unix", path)
	if err != nil {
		return nil, fmt.Errorf("no plugin waits at %s; start one with --listen %[1]s (%w)", path, errors.Unwrap(err))
	}
	_ = probe.Close()
	conn, err := grpc.NewClient("passthrough:///plugin", append([]grpc.DialOption{
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, "unix", path)
		}),
	}, dialOptions...)...)
	return &Plugin{Conn: conn}, err
}

// grace is how long a plugin has to exit when asked.
const grace = 1500 * time.Millisecond

// Close asks the plugin to exit, and kills it if it has not in time. It returns
// what was unclean, if anything. An attached plugin is left running.
func (p *Plugin) Close() error {
	if p.process == nil {
		return p.Conn.Close()
	}
	timer := time.AfterFunc(grace, p.process.kill)
	p.client.Kill()
	inTime := timer.Stop()
	p.process.finish()
	if !inTime {
		return fmt.Errorf("the plugin still ran %v after it was asked to shut down", grace)
	}
	if p.process.cmd != nil && !p.process.cmd.ProcessState.Success() {
		return errors.New(p.process.fate())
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

// Fate says how the plugin ended, if it does so in a moment, and else nothing.
func (p *Plugin) Fate() string {
	if p.process == nil {
		return ""
	}
	select {
	case <-p.process.exited:
		return p.process.fate()
	case <-time.After(grace):
		return ""
	}
}

// Handshake tells how a plugin that the host started introduced itself: on which
// network, and with what output, if any, ahead of the handshake.
func (p *Plugin) Handshake() (network, before string) {
	return p.process.network, p.process.before
}

// Orphan closes the plugin's standard input, as the host's death would, and
// reports whether it then exits.
func (p *Plugin) Orphan() bool {
	_ = p.process.pipes[0].Close()
	return p.Fate() != ""
}
