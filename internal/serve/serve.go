// Package serve makes a process a plugin, for the Go SDK and for the bridge.
package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"syscall"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Standard output is kept for the handshake from before the author's code runs.
func init() {
	if startedByHost() {
		os.Stdout = wire.Stderr
	}
}

func startedByHost() bool {
	return os.Getenv(wire.Handshake.MagicCookieKey) == wire.Handshake.MagicCookieValue
}

// Plugin serves what register adds to a gRPC server: to the host that started this process or, after the arguments
// `--listen PATH`, to the hosts that attach.
func Plugin(register func(*grpc.Server)) {
	// A batch is served by one goroutine, and waking idle threads for each
	// message would cost as much as the message.
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(1)
	}
	if startedByHost() {
		serveHost(register)
		return
	}
	path := listenPath()
	if path == "" {
		const advice = "This is a cobrah plugin. Name it in an experiment, or try: cobrah check -- %s\n"
		_, _ = fmt.Fprintf(wire.Stderr, advice, os.Args[0])
		os.Exit(2)
	}
	if err := listen(path, register); err != nil {
		_, _ = fmt.Fprintln(wire.Stderr, err)
		os.Exit(1)
	}
}

// serveHost gives the handshake, and serves the host that started this process.
func serveHost(register func(*grpc.Server)) {
	go exitWithHost()
	os.Stdout = wire.Stdout
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake,
		Plugins:         plugin.PluginSet{"cobrah": service{register: register}},
		GRPCServer:      newServer,
		Logger:          hclog.NewNullLogger(),
	})
}

// exitWithHost waits for the end of standard input, a pipe that the host holds
// open for as long as it lives.
func exitWithHost() {
	if info, err := os.Stdin.Stat(); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}
}

func newServer(options []grpc.ServerOption) *grpc.Server {
	return grpc.NewServer(append(options,
		grpc.Creds(wire.Lingering()),
		grpc.MaxRecvMsgSize(wire.MaxMessage),
		grpc.ConnectionTimeout(wire.Never),
		grpc.ReadBufferSize(wire.Buffer),
		grpc.WriteBufferSize(wire.Buffer),
		grpc.StaticStreamWindowSize(wire.Window),
		grpc.StaticConnWindowSize(wire.Window),
	)...)
}

// service is the shape in which go-plugin takes a gRPC service.
type service struct {
	plugin.NetRPCUnsupportedPlugin
	register func(*grpc.Server)
}

func (s service) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	s.register(server)
	return nil
}

func (service) GRPCClient(context.Context, *plugin.GRPCBroker, *grpc.ClientConn) (any, error) {
	return nil, errors.New("a plugin is not a host")
}

// PrintToLog takes the standard streams back from go-plugin, which relays them
// over gRPC and so loses the last words before a crash.
var PrintToLog = sync.OnceFunc(func() {
	if startedByHost() {
		os.Stdout = wire.Stderr
		os.Stderr = wire.Stderr
	}
})

// listenPath returns the argument after --listen, or "".
func listenPath() string {
	i := slices.Index(os.Args, "--listen")
	if i < 1 || i+1 == len(os.Args) {
		return ""
	}
	return os.Args[i+1]
}

// listen serves hosts that attach to the socket at path, until Ctrl-C or SIGTERM.
func listen(path string, register func(*grpc.Server)) error {
	if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeSocket != 0 {
		_ = os.Remove(path) // left by a plugin that its debugger killed
	}
	listener, err := listenInFolder(path)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(path) }()
	if err := os.Chmod(path, 0o600); err != nil {
		return err
	}
	server := newServer(nil)
	register(server)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, server.Stop)
	_, _ = fmt.Fprintf(wire.Stderr, "Waiting for a host. In the experiment, write: attach: %s\n", path)
	return server.Serve(listener)
}

// listenInFolder binds from within the socket's folder, as its whole path may be too long for an address.
func listenInFolder(path string) (net.Listener, error) {
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	if err := os.Chdir(filepath.Dir(path)); err != nil {
		return nil, err
	}
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: "./" + filepath.Base(path)})
	if err == nil {
		listener.SetUnlinkOnClose(false)
	}
	return listener, errors.Join(err, os.Chdir(here))
}

// Answer replies to each request of a stream until the host ends it or a run fails.
func Answer[Request, Response any](
	stream grpc.BidiStreamingServer[Request, Response], reply func(*Request) (*Response, *pb.Failure),
) error {
	PrintToLog()
	request := new(Request)
	for {
		err := stream.RecvMsg(request)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		response, failure := reply(request)
		if err := stream.Send(response); err != nil || failure != nil {
			return err
		}
	}
}
