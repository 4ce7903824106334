// Package fault words errors in the user's input, which end a command with
// exit status 2.
package fault

import (
	"errors"
	"fmt"
)

type input struct{ error }

func (e input) Unwrap() error { return e.error }

// Inputf returns an error in the user's input.
func Inputf(format string, args ...any) error { return input{fmt.Errorf(format, args...)} }

// IsInput reports whether the user's input caused err.
func IsInput(err error) bool { return errors.As(err, new(input)) }

// Place is where the user wrote something: a file or a flag, and a line if known.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Within names a place in a message that is about a file: as "line 3" if it is in that file.
func (p Place) Within(file string) string {
	if p.File == file {
		return fmt.Sprintf("line %d", p.Line)
	}
	return p.String()
}

// Errorf returns an error in the input at this place.
func (p Place) Errorf(format string, args ...any) error {
	return input{&Placed{Place: p, Cause: fmt.Errorf(format, args...)}}
}

// Placed is an error with the place in the input that caused it.
type Placed struct {
	Place
	Cause error
}

func (e *Placed) Error() string { return fmt.Sprintf("%s: %v", e.Place, e.Cause) }

func (e *Placed) Unwrap() error { return e.Cause }
