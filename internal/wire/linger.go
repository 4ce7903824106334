package wire

import (
	"context"
	"net"

	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
)

// Buffer is the size of gRPC's read and write buffers: a round of a full batch fits.
const Buffer = 128 << 10

// Lingering is gRPC's plain transport, tuned for taking turns. go-plugin makes
// the sockets, and credentials are the one place where they can be wrapped.
//
// Between a request and its answer, Go would put its scheduler to sleep and wake
// it again, which costs several times what the message does. So after each
// message the writer waits a moment in the kernel for the other side to speak.
func Lingering() credentials.TransportCredentials { return lingering{insecure.NewCredentials()} }

type lingering struct {
	credentials.TransportCredentials
}

func (l lingering) ClientHandshake(
	ctx context.Context, authority string, conn net.Conn,
) (net.Conn, credentials.AuthInfo, error) {
	return l.TransportCredentials.ClientHandshake(ctx, authority, linger(conn))
}

func (l lingering) ServerHandshake(conn net.Conn) (net.Conn, credentials.AuthInfo, error) {
	return l.TransportCredentials.ServerHandshake(linger(conn))
}

func (l lingering) Clone() credentials.TransportCredentials { return l }
