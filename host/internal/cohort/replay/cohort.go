package replay

import (
	"fmt"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
)

// Cohort is the people whom a policy sees as its arms, and what it is told of them.
type Cohort struct {
	People    []*history.Person
	Arms      []armsfile.Row // nil if it is told no model
	Steepness float64
}

// Unmodelled returns the people of a log.
func Unmodelled(log *history.Log) Cohort {
	c := Cohort{Steepness: 1} // that of a fit
	for i := range log.People {
		c.People = append(c.People, &log.People[i])
	}
	return c
}

// Join returns the people of an arms file, in its order, and then a roster's newcomers.
// It adds its notes and warnings to the log's.
func Join(log *history.Log, file *armsfile.Cohort, steepness float64) (Cohort, error) {
	c, unmatched := Cohort{Steepness: steepness}, make(map[string]*history.Person, len(log.People))
	for i := range log.People {
		unmatched[log.People[i].ID] = &log.People[i]
	}
	var unseen []string
	for i, id := range file.IDs {
		p := unmatched[id]
		if delete(unmatched, id); p == nil {
			if unseen = append(unseen, id); log.Roster != "" {
				continue
			}
			p = &history.Person{ID: id, Joined: 1}
		}
		c.People, c.Arms = append(c.People, p), append(c.Arms, file.Arms[i])
	}
	if log.Roster == "" && len(unmatched) == 0 {
		log.CheckUnseen(unseen, file.Path)
	} else if log.Roster != "" && unseen != nil {
		log.Notef("%s lacks %s of %s, who cannot be listed: %s", log.Roster, history.People(len(unseen)), file.Path, history.Some(unseen, strconv.Quote))
	}
	if len(unmatched) == 0 {
		return c, nil
	}
	return c, c.addStrangers(log, file, unmatched)
}

// addStrangers gives the population's dynamics to people whom the arms file lacks. Without a
// roster to vouch for them they are refused, as a slip in an id would make a person of nobody.
func (c *Cohort) addStrangers(log *history.Log, file *armsfile.Cohort, strangers map[string]*history.Person) error {
	alike, typical := make(map[string]string, len(file.IDs)), armsfile.Typical(file.Arms)
	for _, id := range file.IDs {
		alike[history.Likeness(id)] = id
	}
	var added, twins []string
	for i := range log.People {
		p := &log.People[i]
		twin, hasTwin := alike[history.Likeness(p.ID)]
		switch {
		case strangers[p.ID] == nil:
			continue
		case log.Roster == "" && hasTwin:
			return p.First.Errorf("unknown id %q: %s spells it %q. Spell them alike or, if this is someone new, fit again or give a --roster that has them", p.ID, file.Path, twin)
		case log.Roster == "":
			return p.First.Errorf("unknown id %q: it is not in %s. If this is someone new, fit again, or give a --roster that has them, and they get the population's dynamics", p.ID, file.Path)
		case hasTwin:
			twins = append(twins, fmt.Sprintf("%q (%s) and %q", p.ID, p.First, twin))
		}
		c.People, c.Arms, added = append(c.People, p), append(c.Arms, typical), append(added, p.ID)
	}
	log.Notef("%s lacks %s; the population's dynamics stand in for %s", file.Path, history.People(len(added)), history.Some(added, strconv.Quote))
	if twins != nil {
		log.WarnTwins(fault.Place{File: file.Path}, history.Some(twins, strings.Clone))
	}
	return nil
}
