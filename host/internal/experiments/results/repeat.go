package results

import (
	"encoding/json"
	"fmt"
	"os"
)

// Repeat is the outcome of playing the start of a saved run again, to check that the run follows from its seed.
type Repeat struct {
	Replication int `json:"replication"`
	Round       int `json:"differs_in_round"` // the first round that went otherwise, or 0 if none did
}

// Complaint tells the user that a series' runs do not follow from their seeds, and what that means.
func (r Repeat) Complaint(s Series) string {
	who := "The environment " + s.Environment.Name
	if history := s.Environment.History; history != nil {
		who += ", or its history's policy " + history.Policy.Name + ","
	}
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

// Repeat returns the outcome of a series' check. It reports false if none of the series' runs has been played again.
func (f *Folder) Repeat(s Series) (r Repeat, known bool) {
	if s.Packed != nil {
		return s.Packed.Repeat, s.Packed.Repeat.Replication > 0
	}
	for _, folder := range f.readFolders(s) {
		if data, err := os.ReadFile(f.Path(folder + repeatName)); err == nil {
			err = json.Unmarshal(data, &r)
			return r, err == nil && r.Replication > 0
		}
	}
	return r, false
}

// SaveRepeat stores the outcome of the check beside the series' runs.
func (f *Folder) SaveRepeat(s Series, r Repeat) error {
	return f.writeJSON(f.writeFolder(s, 1)+repeatName, r)
}

// ForgetRepeat marks a series as unchecked, since its runs are about to be replaced.
func (f *Folder) ForgetRepeat(s Series) {
	if _, known := f.Repeat(s); known {
		_ = f.SaveRepeat(s, Repeat{}) // removing a staged file would bring the finished results' back
	}
}

// mergeRepeats stores the shards' check of each series. If any shard found that a run differs, that check is kept.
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
