package launch

import (
	"context"
	"net"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"

	"cobrah/internal/wire"
)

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
