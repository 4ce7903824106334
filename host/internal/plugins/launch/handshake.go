package launch

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"

	"cobrah/internal/wire"
)

// handshakeLine finds go-plugin's CORE|VERSION|NETWORK|ADDRESS[|PROTOCOL[|CERTIFICATE]],
// even after a print that lacked its line end.
var handshakeLine = regexp.MustCompile(`\d\|\d+\|[a-z0-9]+\|[^\n]*`)

// checkHandshake refuses a handshake that go-plugin would fail on obscurely, panic on, or
// follow to an address that is not the plugin's own.
func checkHandshake(line, socketDir string) (network, address string, err error) {
	fields := append(strings.Split(line, "|"), "", "") // the last two may be left out
	core, version := fields[0], fields[1]
	network, address = fields[2], fields[3]
	protocol, certificate := fields[4], fields[5]
	ourVersion := strconv.Itoa(int(wire.Handshake.ProtocolVersion))

	var problem string
	switch {
	case core != "1" || version != ourVersion:
		problem = "must start with 1|" + ourVersion + "|, the versions of go-plugin's protocol and of cobrah's"
	case protocol != "grpc":
		problem = "must have grpc as its fifth field"
	case certificate != "":
		problem = "holds a certificate, but the host uses no TLS"
	case network == "unix" && filepath.Dir(address) != socketDir:
		problem = "names a socket outside the private folder in PLUGIN_UNIX_SOCKET_DIR"
	case network == "unix" || network == "tcp" && isLoopback(address):
		return network, address, nil
	default:
		problem = "must name a Unix socket, or else a TCP port on loopback"
	}
	return "", "", fmt.Errorf("the plugin's handshake %.120q %s", line, problem)
}

func isLoopback(address string) bool {
	parsed, err := netip.ParseAddrPort(strings.Replace(address, "localhost:", "127.0.0.1:", 1))
	return err == nil && parsed.Addr().IsLoopback()
}

// socket is a plugin's address. The host makes the first connection itself,
// because gRPC would turn the reason for a failure into text.
type socket struct {
	network, address string
	first            atomic.Pointer[net.Conn]
}

func (s *socket) open(network, address string) error {
	s.network, s.address = network, address
	conn, err := net.Dial(network, address)
	if err == nil {
		s.first.Store(&conn)
	}
	return err
}

func (s *socket) dial(ctx context.Context, _ string) (net.Conn, error) {
	if conn := s.first.Swap(nil); conn != nil {
		return *conn, nil
	}
	return new(net.Dialer).DialContext(ctx, s.network, s.address)
}

// close drops the first connection, if gRPC never took it.
func (s *socket) close() {
	if conn := s.first.Swap(nil); conn != nil {
		_ = (*conn).Close()
	}
}

func (s *socket) dialOptions() []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithContextDialer(s.dial),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: wire.Never}),
		grpc.WithTransportCredentials(wire.Lingering()),
		grpc.WithReadBufferSize(wire.Buffer),
		grpc.WithWriteBufferSize(wire.Buffer),
		grpc.WithStaticStreamWindowSize(wire.Window),
		grpc.WithStaticConnWindowSize(wire.Window),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessage)),
		grpc.WithNoProxy(),
	}
}
