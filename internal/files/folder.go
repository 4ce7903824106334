package files

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
)

var systemFile = regexp.MustCompile(`^(\.DS_Store|\._.*|\.localized|\.Spotlight-V100|\.Trashes|\.fseventsd|` + // macOS
	`(?i:Thumbs\.db|desktop\.ini|System Volume Information|\$RECYCLE\.BIN)|` + // Windows
	`lost\+found|\.nfs[0-9a-f]+|\.snapshots?|\.zfs|\.Trash(-\d+)?|\.directory|` + // file systems and desktops
	`\.(git)?keep|\.ipynb_checkpoints)$`)

// FirstOther returns the name of something in dir that no system left there, or "" if
// there is nothing else or no such folder.
func FirstOther(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if !systemFile.MatchString(entry.Name()) {
			return entry.Name(), nil
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return "", err
}
