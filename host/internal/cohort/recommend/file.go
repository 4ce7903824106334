package recommend

import (
	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

var header = []string{"id", "score", "selected", "probability"}

// CheckFile refuses a path that holds anything but an earlier list, as it was written.
func CheckFile(path string) error {
	if err := table.CheckName(path); err != nil {
		return err
	}
	if filled, err := atomicfile.Occupied(path); err != nil || !filled {
		return err
	}
	layout := table.Layout{Required: header[:3], Optional: header[3:], Others: true}
	if t, err := table.Read(path, layout); err != nil || t.Columns() > len(header) || len(t.Notes) > 0 {
		return fault.Inputf("--out is %s, which holds more than a list from this command; name another file, or remove it", path)
	}
	return nil
}
