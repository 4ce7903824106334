// Package cobrah holds the files that the host carries with it, since only a package at the
// module's root can embed them. To write a plugin, see cobrah/sdk.
package cobrah

import "io/fs"

// Files returns the presets and the SDKs' sources, by their paths in the repository. It is for
// the host: which files there are changes between releases.
func Files() fs.FS { return files }
