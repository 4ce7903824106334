package bridge

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"

	"cobrah/internal/wire"
)

// program is a process that answers each line of JSON with one.
type program struct {
	process  *exec.Cmd
	requests io.Writer
	answers  *answerReader

	mu     sync.Mutex // attached hosts may open several streams
	runs   int        // started so far
	broken error      // why it can answer no more, if so
}

// startProgram starts a command, whose prints go to log. isAnswer tells its answers from prints that end in JSON.
func startProgram(command []string, log io.Writer, isAnswer func([]byte) bool) (*program, error) {
	output, outputEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = outputEnd.Close() }() // the process has its own copy

	process := exec.Command(command[0], command[1:]...)
	process.Env = slices.DeleteFunc(os.Environ(), marksPlugin)
	process.Stdout = outputEnd
	process.Stderr = log
	requests, err := process.StdinPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		_ = output.Close()
		return nil, err
	}
	return &program{process: process, requests: requests, answers: newAnswerReader(output, log, isAnswer)}, nil
}

// marksPlugin reports whether a variable tells a process that it is a plugin. The bridge is the plugin. If its program
// took itself for one, as it would on importing an SDK, it would send its answers to the log.
func marksPlugin(variable string) bool {
	return strings.HasPrefix(variable, wire.Handshake.MagicCookieKey+"=")
}

// nextRun returns the number of a new run, from 1.
func (p *program) nextRun() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.runs++
	return p.runs
}

// ask sends the request of a call, and decodes its answer. The number of possible plays limits the answer's length.
func (p *program) ask(call string, request any, plays int, answer any) error {
	data, err := json.Marshal(request)
	if err != nil {
		return err
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	if p.broken != nil {
		return p.broken
	}
	_, _ = p.requests.Write(append(data, '\n')) // if it has ended, reading says how
	line, err := p.readAnswer(call, lineLimit(plays))
	if err != nil {
		p.broken = err
		return err
	}
	return decodeAnswer(call, line, answer)
}

// readAnswer returns the line that answers a call. After an error the program is no longer running.
func (p *program) readAnswer(call string, limit int) ([]byte, error) {
	line, err := p.answers.next(limit)
	if err == nil {
		return line, nil
	}
	if errors.Is(err, io.EOF) {
		_ = p.process.Wait()
		return nil, fmt.Errorf("the program ended without an answer to %s: %v", call, p.process.ProcessState)
	}

	// Should this be only a print, the true description will be refused as the answer to start. A choice has no such
	// safeguard, so a joined answer to any other call is refused.
	joined, isJoined := errors.AsType[*joinedAnswer](err)
	if isJoined && call == "describe" {
		return joined.answer, nil
	}

	_ = p.process.Process.Kill()
	if errors.Is(err, errLineTooLong) {
		return nil, fmt.Errorf("in answer to %s, the program wrote a line longer than the limit of %d MiB", call, limit>>20)
	}
	return nil, fmt.Errorf("the answer to %s cannot be read: %w", call, err)
}
