package replay

import (
	"fmt"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logcheck"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Cohort is the people whom a policy sees as its arms, and what it is told of them.
type Cohort struct {
	People []*history.Person
	Model  Model           // nil if the policy is told none
	Arms   []int           // each person's number in the model
	Groups armsfile.Groups // by number in the model, if its file has them
}

func (c *Cohort) add(p *history.Person, arm int) {
	c.People = append(c.People, p)
	c.Arms = append(c.Arms, arm)
}

// Unmodelled returns the people of a log, numbered as a model that is fitted to it would have them.
func Unmodelled(log *history.Log) Cohort {
	var c Cohort
	for i := range log.People {
		c.add(&log.People[i], i)
	}
	return c
}

// ArmsFile is a model as a file gives it, with an id for each arm.
type ArmsFile struct {
	Path   string
	IDs    []string
	Groups armsfile.Groups
	Model  Model
}

// Join returns the people of an arms file, in its order, and then a roster's newcomers.
// It adds its notes and warnings to the log's.
func Join(log *history.Log, file ArmsFile) (Cohort, error) {
	unmatched := make(map[string]*history.Person, len(log.People))
	for i := range log.People {
		unmatched[log.People[i].ID] = &log.People[i]
	}

	c := Cohort{Model: file.Model, Groups: file.Groups}
	hasRoster := log.Roster != ""
	var unseen []string // the ids that only the arms file has
	for arm, id := range file.IDs {
		if p := unmatched[id]; p != nil {
			c.add(p, arm)
			delete(unmatched, id)
			continue
		}
		unseen = append(unseen, id)
		if !hasRoster {
			c.add(&history.Person{ID: id, Joined: 1}, arm)
		}
	}

	if hasRoster && unseen != nil {
		log.Notef("%s lacks %s of %s, who cannot be listed: %s",
			log.Roster, wording.People(len(unseen)), file.Path, wording.Quoted(unseen))
	}
	if len(unmatched) > 0 {
		err := c.addStrangers(log, file, unmatched)
		return c, err
	}
	if !hasRoster {
		logcheck.CheckUnseen(log, unseen, file.Path)
	}
	return c, nil
}

// addStrangers gives the population's dynamics to people whom the arms file lacks. Without a
// roster to vouch for them they are refused, as a slip in an id would make a person of nobody.
func (c *Cohort) addStrangers(log *history.Log, file ArmsFile, strangers map[string]*history.Person) error {
	byLikeness := make(map[string]string, len(file.IDs))
	for _, id := range file.IDs {
		byLikeness[table.Likeness(id)] = id
	}

	var added, twins []string
	for i := range log.People {
		p := &log.People[i]
		if strangers[p.ID] == nil {
			continue
		}
		twin := byLikeness[table.Likeness(p.ID)]
		if log.Roster == "" {
			return unknownID(p, twin, file.Path)
		}
		if twin != "" {
			twins = append(twins, fmt.Sprintf("%q (%s) and %q", p.ID, p.First, twin))
		}
		c.add(p, StandIn)
		added = append(added, p.ID)
	}

	log.Notef("%s lacks %s; the population's dynamics stand in for %s",
		file.Path, wording.People(len(added)), wording.Quoted(added))
	if twins != nil {
		logcheck.WarnOfTwins(log, fault.Place{File: file.Path}, wording.List(twins))
	}
	return nil
}

func unknownID(p *history.Person, twin, path string) error {
	if twin != "" {
		return p.First.Errorf("unknown id %q: %s spells it %q. Spell them alike or, if this is someone new, "+
			"fit again or give a --roster that has them", p.ID, path, twin)
	}
	return p.First.Errorf("unknown id %q: it is not in %s. If this is someone new, fit again, "+
		"or give a --roster that has them, and they get the population's dynamics", p.ID, path)
}
