package recommend

import (
	"math"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/table"
	pb "cobrah/proto/cobrah/v1"
)

func TestAScoreIsExplainedOnlyForTheDefaultPolicy(t *testing.T) {
	for _, c := range []struct {
		name, option, models, objectives string
		explained                        bool
	}{
		{name: "adaptive", option: "optimism", objectives: "sum total", explained: true},
		{name: "mine", option: "optimism", objectives: "sum total"},
		{name: "adaptive", option: "optimism", objectives: "sum"},
		{name: "adaptive", option: "optimism", objectives: "total", models: "markov"},
	} {
		declared := &replay.Declaration{
			About:      &pb.About{Name: c.name, Options: []*pb.Option{{Name: c.option}}},
			Models:     strings.Fields(c.models),
			Objectives: strings.Fields(c.objectives),
		}
		got := scoreMeaning(declared, replay.Replay{Log: &history.Log{}, Feedback: history.Full})
		if strings.Contains(got, "more successes") != c.explained {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestAScoreOnAmountsIsNotCalledSuccessesOrAChance(t *testing.T) {
	declared := &replay.Declaration{
		About:      &pb.About{Name: "adaptive"},
		Objectives: []string{"total"},
	}
	for _, feedback := range []history.Feedback{history.Full, history.SemiBandit} {
		got := scoreMeaning(declared, replay.Replay{Log: &history.Log{HasAmounts: true}, Feedback: feedback})
		if !strings.Contains(got, "amount") || strings.Contains(got, "succe") {
			t.Errorf("with %s feedback: got %q", feedback, got)
		}
	}
}

func TestAListHasTheChosenFirstAndNobodyWhoIsAway(t *testing.T) {
	people := []*history.Person{{ID: "low"}, {ID: "none"}, {ID: "high"}, {ID: "away", Away: true}, {ID: "chosen"}}
	choice := replay.Choice{Plays: playsOf(4), Scores: replay.Scores{1: {0.1, math.NaN(), math.Inf(1), 9, 0}}}
	list := newList(replay.Replay{Cohort: replay.Cohort{People: people}, Log: oneRow(t), From: 1}, choice, nil, nil)
	for all, want := range map[bool]string{
		false: "id,score,selected\nchosen,0,1\n",
		true:  "id,score,selected\nchosen,0,1\nhigh,Inf,0\nlow,0.1,0\nnone,,0\n",
	} {
		if got := string(table.CSV(list.Rows(all))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
