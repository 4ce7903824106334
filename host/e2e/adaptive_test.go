//go:build unix

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestAdaptiveIgnoresWhatItIsToldAndBeatsCUCB(t *testing.T) {
	s := newSpace(t)
	for _, dynamics := range []string{"told", "hidden"} {
		s.run(0, dynamics, strings.ReplaceAll(`
horizon: 300
replications: 3
budget: 6
bound: false
environments:
  - {use: rogue, with: {arms: 30, D}}
  - {use: rogue, name: gaussian, with: {arms: 30, outcome: gaussian, D}}
  - {use: enrollment, with: {arms: 60, D}}
  - {use: markov, with: {arms: 30, D}}
  - {use: bernoulli, horizon: 600, with: {arms: 30, changes: 2, D}}
policies: [adaptive, cucb]`, "D", "dynamics: "+dynamics))
	}
	told := s.summary("told")
	hidden := s.summary("hidden")
	for i := 0; i < len(told); i += 2 {
		if told[i]["mean_reward"] != hidden[i]["mean_reward"] || told[i].number("mean_reward") <= told[i+1].number("mean_reward") {
			t.Errorf("told %v\nhidden %v\ncucb %v", told[i], hidden[i], told[i+1])
		}
	}
}

func TestTheListIsOfThoseWhomAContactHelps(t *testing.T) {
	s := newSpace(t)
	out, messages := s.exits(0, "cobrah", "recommend", "--log", reference("effect/log.csv.gz"), "--budget", "30")
	s.contains(messages, "A score is how many more successes")
	effects, mean := map[string]float64{}, 0.0
	for _, r := range s.rows(s.read(reference("effect/truth.csv"))) {
		effects[r["id"]] = r.number("effect")
	}
	for _, r := range s.rows(out) {
		mean += effects[r["id"]] / 30
	}
	if mean < 0.28 {
		t.Errorf("a contact adds %v to those listed", mean)
	}
}

// programme is people of whom the even ones do well anyway, and the odd ones only if contacted.
type programme struct {
	*rand.Rand
	log []string
}

const programmePeople = 120

func programmeEffect(person int) float64 { return 0.5 * float64(person%2) }

func (p *programme) add(person, period int, played bool, chance string) {
	rate, contact, success := 0.85-0.65*float64(person%2), 0, 0
	if played {
		rate, contact = rate+programmeEffect(person), 1
	}
	if p.Float64() < rate {
		success = 1
	}
	p.log = append(p.log, fmt.Sprintf("%d,%d,%d,%d,%s", person, period, contact, success, chance))
}

func newProgramme(seed uint64, periods int) *programme {
	p := &programme{rand.New(rand.NewPCG(seed, 1)), []string{"id,period,played,outcome,probability"}}
	for i := range periods * programmePeople {
		p.add(i%programmePeople, 1+i/programmePeople, p.Float64() < 0.3, "0.3")
	}
	return p
}

func (p *programme) String() string { return strings.Join(p.log, "\n") }

func TestEvaluateUsesNoFuture(t *testing.T) {
	s := newSpace(t)
	// Nothing foretells an outcome here. A list that had seen its own period would hold those whom a contact seemed to help.
	rng, log := rand.New(rand.NewPCG(2, 1)), "id,period,played,outcome\n"
	for i := range 400 * 4 {
		log += fmt.Sprintf("%d,%d,%d,%d\n", i%400, 1+i/400, rng.IntN(2), rng.IntN(2))
	}
	s.write("log.csv", log)
	out, _ := s.exits(0, "cobrah", "evaluate", "log.csv", "--probability", "0.5", "--budget", "100", "--after", "2", "--policy", "adaptive", "--policy", "cobrah-sb", "--policy", "ducb")
	for _, r := range s.rows(out) {
		if math.Abs(r.number("effect")) > 1.5*r.number("effect_ci") {
			t.Errorf("there is no effect, but got %v", r)
		}
	}
	// The list that is judged in the last period is the one that recommend makes without it.
	s.write("before.csv", log[:strings.Index(log, "\n0,4,")])
	list, _ := s.exits(0, "cobrah", "recommend", "--log", "before.csv", "--budget", "100", "--horizon", "24")
	listed, rows, successes := map[string]bool{}, map[string]float64{}, map[string]float64{}
	for _, r := range s.rows(list) {
		listed[r["id"]] = true
	}
	for _, r := range s.rows(log)[3*400:] {
		if listed[r["id"]] {
			rows[r["played"]], successes[r["played"]] = rows[r["played"]]+1, successes[r["played"]]+r.number("outcome")
		}
	}
	out, _ = s.exits(0, "cobrah", "evaluate", "log.csv", "--probability", "0.5", "--budget", "100", "--after", "3", "--horizon", "24")
	if want := successes["1"] / rows["1"] / (successes["0"] / rows["0"]); math.Abs(s.rows(out)[1].number("ratio")-want) > 1e-4 {
		t.Errorf("the ratio on that list is %v, but got\n%s", want, out)
	}
}

func TestArmsThatCannotExpressAnEffectGetAWarning(t *testing.T) {
	s := newSpace(t)
	s.write("log.csv", newProgramme(3, 12).String())
	s.exits(0, "cobrah", "fit", "log.csv", "--out", "arms.csv")
	_, messages := s.exits(0, "cobrah", "recommend", "--log", "log.csv", "--arms", "arms.csv", "--budget", "5")
	s.contains(messages, "warning: log.csv: a contact seems to have an immediate effect")
	with, _ := s.exits(0, "cobrah", "recommend", "--log", "log.csv", "--arms", "arms.csv", "--budget", "5", "--policy", "adaptive")
	if without, _ := s.exits(0, "cobrah", "recommend", "--log", "log.csv", "--budget", "5"); with != without {
		t.Errorf("with arms:\n%swithout:\n%s", with, without)
	}
	rng, log := rand.New(rand.NewPCG(4, 1)), "id,period,played,outcome\n"
	for i := range 12 * programmePeople { // contacts go to those who do well, and do nothing
		odd := i % 2
		log += fmt.Sprintf("%d,%d,%d,%d\n", i%programmePeople, 1+i/programmePeople, (rng.IntN(4)+2*odd)/3, (rng.IntN(4)+2*odd)/3)
	}
	s.write("log.csv", log)
	_, messages = s.exits(0, "cobrah", "recommend", "--log", "log.csv", "--arms", "arms.csv", "--budget", "5")
	if strings.Contains(messages, "immediate") {
		t.Error(messages)
	}
}
