//go:build !linux

package wire

import "net"

func linger(conn net.Conn) net.Conn { return conn }
