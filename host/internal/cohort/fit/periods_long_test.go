//go:build long

package fit

import (
	"fmt"
	"math"
	"testing"
)

// This test prints the table of drawn logs in docs/methods/fit.md.
func TestLongPeriodsNeitherMakeNorHideAnEffect(t *testing.T) {
	for _, c := range []struct {
		settings      Settings
		logs          int
		lift, fatigue float64
		tolerance     float64
	}{
		{settings: markovSettings, logs: 40, lift: 0.7, tolerance: 0.01},
		{settings: pooledSettings, logs: 4, fatigue: 0.6, tolerance: 0.1},
	} {
		for _, name := range []string{"plain", "waves", "season", "ramp", "campaign"} {
			t.Run(fmt.Sprint(c.settings.Model, "/", name), func(t *testing.T) {
				p := programme{people: 300, calendar: calendars[name]}
				none := p.fitMany(t, c.settings, c.logs)
				p.lift = c.lift
				p.fatigue = c.fatigue
				some := p.fitMany(t, c.settings, c.logs)
				t.Logf("without an effect %+v; with one %+v", none, some)

				if none.helped > c.logs/10 || some.helped == 0 || none.warned+some.warned > 0 {
					t.Error("the verdicts or warnings are wrong")
				}
				if math.Abs(none.effect) > c.tolerance || math.Abs(some.effect-some.truth) > c.tolerance {
					t.Errorf("an effect is off by more than %v", c.tolerance)
				}
			})
		}
	}
}

// The grid's signs only let a contact do harm, so a campaign in bad periods is what could mislead it.
func TestLongTheGridFindsNoMoreHarmInACampaignThanInWaves(t *testing.T) {
	gridSettings := pooledSettings
	gridSettings.Method = "grid"
	waves := programme{people: 100, calendar: calendars["waves"]}.fitMany(t, gridSettings, 2)
	campaign := programme{people: 100, calendar: calendars["campaign"]}.fitMany(t, gridSettings, 2)
	t.Logf("waves %+v; campaign %+v", waves, campaign)
	if campaign.withTerms < 2 || campaign.helped > 0 || math.Abs(campaign.effect-waves.effect) > 0.1 {
		t.Error("the campaign's periods passed for an effect")
	}
}
