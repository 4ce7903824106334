package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // for machines that have no zones of their own

	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// offsetForm matches Z, UTC, +05:30, GMT+0530 (India Standard Time) and the like.
var offsetForm = regexp.MustCompile(`^(?:z|utc|gmt|(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?)(?: ?[(\[].*)?$`)

// farthestZone is the hours of the largest offset in use, that of the Line Islands.
const farthestZone = 14

// parseOffset returns the seconds east of UTC.
func parseOffset(text string) (seconds int, ok bool) {
	m := offsetForm.FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return 0, false
	}
	hours := whole(m[2])
	minutes := whole(m[3])
	if hours > farthestZone || minutes > 59 {
		return 0, false
	}
	seconds = secondsInHour*hours + 60*minutes
	if m[1] == "-" {
		return -seconds, true
	}
	return seconds, true
}

// parseZone reads an offset or a zone's name, and returns nil for none.
func parseZone(name string) (*time.Location, error) {
	if name == "" {
		return nil, nil
	}
	if offset, ok := parseOffset(name); ok {
		return time.FixedZone(name, offset), nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil, fault.Inputf("--timezone: unknown zone %q; give one such as Africa/Nairobi, UTC or +05:30", name)
	}
	return zone, nil
}

// inZone moves a time that has an offset to the user's zone, if there is one.
func (c *Calendar) inZone(s stamp) stamp {
	if !s.zoned || c.zone == nil {
		return s
	}
	_, offset := time.Unix(s.instant(), 0).In(c.zone).Zone()
	local := int(s.instant()) + offset
	s.value = floorDiv(local, secondsInDay)
	s.second = int32(local - s.value*secondsInDay)
	s.offset = int32(offset)
	return s
}

// instantOf takes a time without an offset to be in the user's zone, if there is one.
func (c *Calendar) instantOf(s stamp) int64 {
	if s.zoned || c.zone == nil {
		return s.instant()
	}
	year, month, day := dateOf(s.value).Date()
	return time.Date(year, month, day, 0, 0, int(s.second), 0, c.zone).Unix()
}

// checkMixedTimes warns of times without an offset among others that have one, as their order is not known.
func (c *Calendar) checkMixedTimes(column Column, stamps []stamp) {
	with := slices.IndexFunc(stamps, func(s stamp) bool { return s.zoned })
	without := slices.IndexFunc(stamps, func(s stamp) bool { return !s.zoned && s.second > 0 })
	if with < 0 || without < 0 {
		return
	}
	c.Warnings = append(c.Warnings, fmt.Sprintf("%s: some times have an offset from UTC, as on %s, "+
		"and some have none, as on %s, so their order and their %ss may be wrong. "+
		"Give the zone of those without with --timezone",
		column.File, column.cite(with), column.cite(without), c.Unit))
}

// checkOffsets warns of times that would be in another period at another of the log's offsets.
func (c *Calendar) checkOffsets(column Column, stamps []stamp) {
	if c.zone != nil {
		return
	}
	c.checkMixedTimes(column, stamps)

	offsets := map[int32]bool{}
	for _, s := range stamps {
		if s.zoned {
			offsets[s.offset] = true
		}
	}
	if len(offsets) <= 1 {
		return
	}

	var examples []string
	for i, s := range stamps {
		if s.zoned && c.changesPeriod(s, offsets) {
			examples = append(examples, column.cite(i))
		}
		if len(examples) == wording.MostListed {
			break
		}
	}
	if examples != nil {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s: the times have %d different offsets from UTC, "+
			"and the choice among them changes the %s of rows such as %s. "+
			"Each is taken as written; give the programme's zone with --timezone",
			column.File, len(offsets), c.Unit, wording.List(examples)))
	}
}

func (c *Calendar) changesPeriod(s stamp, offsets map[int32]bool) bool {
	for offset := range offsets {
		dayThere := floorDiv(int(s.instant())+int(offset), secondsInDay)
		if c.periodOf(dayThere) != c.periodOf(s.value) {
			return true
		}
	}
	return false
}
