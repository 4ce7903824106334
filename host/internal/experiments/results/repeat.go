package results

import (
	"encoding/json"
	"fmt"
	"os"
)

// Repeat is what came of playing the start of a saved run again.
type Repeat struct {
	Replication int `json:"replication"`
	Round       int `json:"differs_in_round"` // 0 if it did not
}

// Complaint says what a difference means.
func (r Repeat) Complaint(s Series) string {
	who := "The environment " + s.Environment.Name
	where := ""
	if s.Policy != nil {
		who = "The policy " + s.Policy.Name
		where = " on " + s.Environment.Name
	}
	return fmt.Sprintf("%s is not repeatable from its seed: "+
		"played again%s, replication %d went otherwise in round %d. "+
		"Its numbers may change with --workers or in another run. "+
		"It should draw only from the generator or seed that each run is given.",
		who, where, r.Replication, r.Round)
}

const repeatName = "repeat.json"

// Repeat reports false if none of the series' runs has been played again.
func (f *Folder) Repeat(s Series) (r Repeat, known bool) {
	for _, folder := range f.readFolders(s) {
		if data, err := os.ReadFile(f.Path(folder + repeatName)); err == nil {
			err = json.Unmarshal(data, &r)
			return r, err == nil && r.Replication > 0
		}
	}
	return r, false
}

// SaveRepeat stores it beside the series' runs.
func (f *Folder) SaveRepeat(s Series, r Repeat) error {
	return f.writeJSON(f.writeFolder(s, 1)+repeatName, r)
}

// ForgetRepeat is for runs that are about to be replaced.
func (f *Folder) ForgetRepeat(s Series) {
	if _, known := f.Repeat(s); known {
		_ = f.SaveRepeat(s, Repeat{}) // removing a staged file would bring the finished results' back
	}
}

// mergeRepeats keeps a difference that any shard has found.
func (f *Folder) mergeRepeats(shards []*Folder) error {
	for _, task := range f.Manifest.Tasks() {
		var kept *Repeat
		for _, shard := range shards {
			if r, known := shard.Repeat(task.Series); known && (kept == nil || kept.Round == 0) {
				kept = &r
			}
		}
		if kept != nil {
			if err := f.SaveRepeat(task.Series, *kept); err != nil {
				return err
			}
		}
	}
	return nil
}
