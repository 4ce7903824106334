// Package bundle holds the project's own files that the host carries with it.
package bundle

import "io/fs"

// Files is the presets and the SDKs' sources, by their paths in the repository.
// The module's root package sets it, as only a package there can embed them.
var Files fs.FS
