package table

import (
	"fmt"
	"slices"

	"cobrah/internal/fault"
)

// Remarks is what the user should hear about a file that could be read.
type Remarks struct {
	// Notes tell of choices that are most likely right.
	Notes []string
	// Warnings tell of things that may make a result wrong.
	Warnings []string
}

// Notef adds a note.
func (r *Remarks) Notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Warnf adds a warning about a place.
func (r *Remarks) Warnf(at fault.Place, format string, args ...any) {
	r.Warnings = append(r.Warnings, at.String()+": "+fmt.Sprintf(format, args...))
}

// Include adds the remarks about another file.
func (r *Remarks) Include(other Remarks) {
	r.Notes = append(r.Notes, other.Notes...)
	r.Warnings = append(r.Warnings, other.Warnings...)
}

// All returns the notes and then the warnings.
func (r *Remarks) All() []string { return slices.Concat(r.Notes, r.Warnings) }
