package experiment

// This file reads the keys measures and rank_by, of an experiment or of a file that has only those.

import (
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/limit"
)

// measureName keeps a name fit to head a column. It has no dot, which the columns of swept options have.
var measureName = regexp.MustCompile(`^\pL([\pL\pM\pN_ -]{0,38}[\pL\pM\pN_])?$`)

// LoadMeasures reads the keys measures and rank_by from a file, which may be a whole experiment. A file that has only
// rank_by picks among the current measures.
func LoadMeasures(path string, current measure.Set) (set measure.Set, notes []string, err error) {
	data, err := files.Read(path, limit.ExperimentBytes)
	if err != nil {
		return set, nil, err
	}
	text, note, err := files.Decode(path, data, "")
	if err != nil {
		return set, nil, err
	}
	if note != "" {
		notes = []string{note}
	}
	root, err := parseYAML(path, text)
	if err != nil {
		return set, nil, err
	}

	e := &Experiment{}
	if err := root.readFields("a file of measures", e.fields("", &Entry{})); err != nil {
		return set, nil, err
	}
	if e.Measures == nil && e.RankBy == "" {
		return set, nil, root.place().Errorf("the file has neither measures nor rank_by")
	}
	if e.Measures == nil {
		e.Measures = current.Measures
	}
	return e.Set, notes, e.checkRankBy()
}

func (e *Experiment) readRankBy(n node) error {
	e.RankByPlace = n.place()
	return single("rank_by", &e.RankBy, spec.Scalar.Line).read(n)
}

// checkRankBy refuses a rank_by that names no measure. It waits until the file is read, as measures may follow it.
func (e *Experiment) checkRankBy() error {
	if e.RankBy == "" || slices.Contains(e.Names(), e.RankBy) {
		return nil
	}
	return e.RankByPlace.Errorf("rank_by: %s", fault.Unknown("measure", e.RankBy, e.Names()))
}

func (e *Experiment) readMeasures(n node) error {
	if n.isNull() {
		return nil
	}
	pairs, err := n.pairs("measures")
	if err != nil {
		return err
	}
	if len(pairs) > limit.Measures {
		return n.place().Errorf("there are %d measures, above the limit of %d", len(pairs), limit.Measures)
	}
	for _, p := range pairs {
		name := p.key.Value
		if !measureName.MatchString(name) {
			return p.key.place().Errorf("a measure is named %.60q; a name starts with a letter, and has at most 40 "+
				"letters, digits, spaces, _ and -", name)
		}
		if err := e.CheckName(name); err != nil {
			return p.key.place().Errorf("the measure %s: %w", name, err)
		}
		definition, err := readDefinition(name, p.value)
		if err != nil {
			return err
		}
		e.Measures = append(e.Measures, definition)
	}
	return nil
}

func readDefinition(name string, n node) (measure.Definition, error) {
	d := measure.Definition{Name: name}
	err := n.readFields("the measure "+name, []field{
		single("of", &d.Of, readSource),
		single("over", &d.Over, oneOf(measure.Overs)),
		single("discount", &d.Discount, readDiscount),
		single("across", &d.Across, oneOf(measure.Acrosses)),
		single("by", &d.By, spec.Scalar.Line),
		single("better", &d.Better, oneOf(measure.Betters)),
	})
	if err != nil {
		return d, err
	}
	d.OfPlace = n.valueOf("of").place()
	d.ByPlace = n.valueOf("by").place()

	misfit := func(key, has, takes string) error {
		return n.valueOf(key).place().Errorf("the measure %s: %s has a number for each %s, so it takes %s, and not %s",
			name, d.Of, has, takes, key)
	}
	switch {
	case d.Of == "":
		return d, n.place().Errorf("the measure %s has no `of`, which is one of %s",
			name, strings.Join(measure.Sources, ", "))
	case d.OfArms() && d.Over != "":
		return d, misfit("over", "arm", "across and by")
	case d.OfArms() && d.Discount > 0:
		return d, misfit("discount", "arm", "across and by")
	case !d.OfArms() && d.Across != "":
		return d, misfit("across", "round", "over or discount")
	case !d.OfArms() && d.By != "":
		return d, misfit("by", "round", "over or discount")
	case d.Over != "" && d.Discount > 0:
		return d, n.valueOf("over").place().Errorf("the measure %s has both over and discount, which gives a sum; "+
			"keep one", name)
	}
	return d, nil
}

func readSource(s spec.Scalar) (string, error) {
	if (measure.Definition{Of: s.Text}).IsReported() {
		return s.Line()
	}
	return oneOf(measure.Sources)(s)
}

func readDiscount(s spec.Scalar) (float64, error) {
	discount, err := s.Float()
	if err != nil || discount <= 0 || discount > 1 {
		return 0, s.Mustf("a number above 0 and at most 1, such as 0.95")
	}
	return discount, nil
}

// oneOf returns a parser that takes only the given words.
func oneOf(words []string) func(spec.Scalar) (string, error) {
	return func(s spec.Scalar) (string, error) {
		if !slices.Contains(words, s.Text) {
			return "", s.Place.Errorf("%s: %s", s.Name, fault.Unknown("value", s.Text, words))
		}
		return s.Text, nil
	}
}
