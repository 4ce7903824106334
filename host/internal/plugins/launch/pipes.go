package launch

import "os"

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
