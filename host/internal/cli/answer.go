package cli

import (
	"context"
	"encoding/json"
	"errors"
	"sync"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// answer is how a command ended, as --answer writes it for programs. docs/reference/running.md states the fields.
type answer struct {
	Status   int      `json:"status"`
	Error    string   `json:"error,omitempty"`
	File     string   `json:"file,omitempty"`
	Line     int      `json:"line,omitempty"`
	Cause    string   `json:"cause,omitempty"`
	Folder   string   `json:"folder,omitempty"`
	Warnings []string `json:"warnings,omitempty"`

	mu sync.Mutex // an interrupted command may still be at work while its answer is written
}

type answerKey struct{}

// answerOf returns the answer of the command that has this context.
func answerOf(ctx context.Context) *answer { return ctx.Value(answerKey{}).(*answer) }

// warn prints a warning, and keeps it for the answer.
func (a *answer) warn(warning string) {
	say("warning: %s", warning)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.Warnings = append(a.Warnings, warning)
}

// wroteReport notes the results folder in which the command wrote a report.
func (a *answer) wroteReport(dir string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.Folder = dir
}

// write completes the answer with the command's status and its error, if any.
func (a *answer) write(path string, status int, failure error) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.Status = status
	if failure != nil {
		a.Error = failure.Error()
	}
	if placed, ok := errors.AsType[*fault.Placed](failure); ok {
		a.File = placed.File
		a.Line = placed.Line
		a.Cause = placed.Cause.Error()
	}
	data, err := json.Marshal(a)
	if err != nil {
		return err
	}
	if _, err := files.Occupied(path); err != nil { // such as /dev/null, which must not be replaced
		return err
	}
	return files.Replace(path, append(data, '\n'))
}
