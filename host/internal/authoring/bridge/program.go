package bridge

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// program is a process that answers each line of JSON with one.
type program struct {
	mu   sync.Mutex // attached hosts may open several streams
	cmd  *exec.Cmd
	in   io.Writer
	out  *bufio.Reader
	log  io.Writer
	runs int // started so far
}

func start(command []string, log io.Writer) (*program, error) {
	p := &program{cmd: exec.Command(command[0], command[1:]...), log: log}
	p.cmd.Stderr = log
	in, inErr := p.cmd.StdinPipe()
	out, outErr := p.cmd.StdoutPipe()
	if err := cmp.Or(inErr, outErr); err != nil {
		return nil, err
	}
	p.in, p.out = in, bufio.NewReader(out)
	return p, p.cmd.Start()
}

func (p *program) nextRun() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.runs++
	return p.runs
}

// ask sends a request and decodes its answer. Lines that do not start with { are prints, and go to the log.
func (p *program) ask(request map[string]any, answer any) error {
	data, err := json.Marshal(request)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	_, _ = p.in.Write(append(data, '\n')) // if it has ended, reading says how
	for {
		line, err := p.out.ReadBytes('\n')
		if bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
			return decode(request["call"], line, answer)
		}
		if _, _ = p.log.Write(line); err != nil {
			return fmt.Errorf("the program ended without an answer to %s: %w", request["call"], cmp.Or(p.cmd.Wait(), errors.New("exit status 0")))
		}
	}
}

func decode(call any, line []byte, answer any) error {
	var failure struct{ Error *string }
	if json.Unmarshal(line, &failure) == nil && failure.Error != nil {
		return errors.New(*failure.Error)
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(answer); err != nil {
		return fmt.Errorf("the answer to %s is wrong (%w): %.200s", call, err, bytes.TrimSpace(line))
	}
	return nil
}

// list is an array, or one value on its own, which is how R and MATLAB write an array of one.
type list[T any] []T

func (l *list[T]) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	} else if data[0] != '[' {
		data = slices.Concat([]byte("["), data, []byte("]"))
	}
	return json.Unmarshal(data, (*[]T)(l))
}

// number is also true, false, "Inf" or "-Inf". null, which some encoders make of all that is not finite, is NaN.
type number float64

func (n *number) UnmarshalJSON(data []byte) (err error) {
	text := strings.Trim(string(data), `"`)
	value, err := strconv.ParseFloat(cmp.Or(map[string]string{"true": "1", "false": "0", "null": "NaN", "NA": "NaN"}[text], text), 64)
	*n = number(value)
	return err
}
