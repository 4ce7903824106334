package cli

import (
	"os"

	"cobrah/host/internal/cohort/chains"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/table"
)

// readArms reads the file of --arms, which holds the paper's arms or Markov arms.
func (f *replayFlags) readArms() (replay.ArmsFile, error) {
	if holdsMarkovArms(f.arms, f.format.Encoding) {
		return f.readMarkovArms()
	}
	const withHidden = false
	file, err := armsfile.Read(f.arms, f.format.Encoding, withHidden)
	if err != nil {
		return replay.ArmsFile{}, err
	}
	sayRemarks(&file.Remarks)
	model := armsfile.Model{Arms: file.Arms, Steepness: f.steepness}
	return replay.ArmsFile{Path: file.Path, IDs: file.IDs, Groups: file.Groups, Model: model}, nil
}

func (f *replayFlags) readMarkovArms() (replay.ArmsFile, error) {
	arms, remarks, err := markovfile.ReadOnePlay(f.arms, f.format.Encoding)
	if err != nil {
		return replay.ArmsFile{}, err
	}
	sayRemarks(&remarks)
	model, err := chains.New(f.arms, arms)
	if err != nil {
		return replay.ArmsFile{}, err
	}
	file := replay.ArmsFile{Path: f.arms, IDs: model.IDs(), Model: model}
	for _, arm := range arms {
		file.Groups = append(file.Groups, arm.Group)
	}
	return file, nil
}

// holdsMarkovArms reports whether a file's header is that of a table of Markov arms. A pipe can be read only once,
// so it is taken to hold the paper's arms.
func holdsMarkovArms(path, encoding string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	const paperColumn = 1
	layout := table.Layout{Required: []string{"to_0"}, Optional: []string{"d1"}, Encoding: encoding}
	isMarkov := false
	_, _ = table.Scan(path, layout, func(t *table.Table) error { // the file's own reader reports any fault
		isMarkov = !t.Has(paperColumn)
		return nil
	})
	return isMarkov
}
