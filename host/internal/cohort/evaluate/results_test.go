package evaluate

import (
	"strings"
	"testing"
)

func TestAVerdictSaysOnlyWhatAnIntervalShows(t *testing.T) {
	for _, c := range []struct {
		effect, lead Interval
		want         string
	}{
		{Interval{0.3, 0.2}, Interval{0.1, 0.2}, "raised their outcomes. It cannot be told from"},
		{Interval{-0.3, 0.2}, Interval{-0.3, 0.2}, "lowered their outcomes. It did worse than"},
		{Interval{-0.1, 0.2}, Interval{0.3, 0.2}, "not been shown to change their outcomes. It beat"},
		{Interval{0.9, unknown.HalfWidth}, unknown, "not been shown to change their outcomes. It cannot be told from"},
	} {
		list := Recorded{Name: "listed", Effect: Effect{Estimate: Estimate{Interval: c.effect}, Lead: c.lead}}
		if got := list.Verdict(true); !strings.Contains(got, c.want) {
			t.Errorf("the effect %v and the lead %v get %q; want %q", c.effect, c.lead, got, c.want)
		}
	}
}
