package launch

import (
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"cobrah/internal/machine"
)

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
	return p.process.fateInAMoment()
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
	return p.Fate() != ""
}
