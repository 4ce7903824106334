package wire

import (
	"io"
	"net"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// patience is the longest wait. Other goroutines may be held up by that much,
// and an answer that takes longer can afford the scheduler's sleep.
const patience = 2 * time.Millisecond

// lingeringConn uses raw system calls, which the scheduler does not learn of.
// The socket does not block, and the signal with which the runtime preempts a
// goroutine ends the wait.
type lingeringConn struct {
	net.Conn
	raw syscall.RawConn
	// turn keeps a reader on another thread from taking the answer that the writer waits for.
	turn sync.Mutex
}

func linger(conn net.Conn) net.Conn {
	if socket, ok := conn.(*net.UnixConn); ok {
		if raw, err := socket.SyscallConn(); err == nil {
			return &lingeringConn{Conn: conn, raw: raw}
		}
	}
	return conn
}

func transfer(call, fd uintptr, p []byte) (int, syscall.Errno) {
	n, _, errno := unix.RawSyscall(call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), 0
}

// awaitAnswer returns once the socket can be read, or patience has run out.
func awaitAnswer(fd uintptr) {
	poll := unix.PollFd{Fd: int32(fd), Events: unix.POLLIN}
	limit := unix.NsecToTimespec(int64(patience))
	_, _, _ = unix.RawSyscall6(unix.SYS_PPOLL,
		uintptr(unsafe.Pointer(&poll)), 1, uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
}

func (c *lingeringConn) Read(p []byte) (n int, err error) {
	var errno syscall.Errno
	err = c.raw.Read(func(fd uintptr) bool {
		c.turn.Lock()
		defer c.turn.Unlock()
		n, errno = transfer(unix.SYS_READ, fd, p)
		return errno != unix.EAGAIN
	})
	switch {
	case err != nil:
		return 0, err
	case errno != 0:
		return 0, errno
	case n == 0 && len(p) > 0:
		return 0, io.EOF
	}
	return n, nil
}

func (c *lingeringConn) Write(p []byte) (int, error) {
	n := 0
	if len(p) < Buffer { // a full buffer has more behind it
		_ = c.raw.Control(func(fd uintptr) {
			c.turn.Lock()
			defer c.turn.Unlock()
			n, _ = transfer(unix.SYS_WRITE, fd, p)
			if n == len(p) {
				awaitAnswer(fd)
			}
		})
	}
	if n == len(p) {
		return n, nil
	}
	rest, err := c.Conn.Write(p[n:]) // which waits for room, or gives the error
	return n + rest, err
}
