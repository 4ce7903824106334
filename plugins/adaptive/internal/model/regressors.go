package model

import "math"

// Memory is the age at which a play is forgotten, but for its part in the dose and the wear.
const Memory = 24

// A function of a play's age is free at these knots, straight between them, and 0 from Memory on.
// The knots thin out, since a week's difference matters less after a month than after a day.
var (
	AgeKnots = [...]int{1, 2, 3, 4, 6, 8, 11, 16}
	lagKnots = [...]int{2, 3, 4, 6, 12}
)

// LagTentCount is how many regressors from Layout.Lags on each kind of play has.
const LagTentCount = len(lagKnots)

// The first places of the regressors x, and of their weights w. A Layout has the others.
const (
	Level = iota // 1
	Play         // for each kind of play: 1 if the arm gets it in the round, where Setting.Compares
)

// Layout is where each block of regressors starts. Kinds of play are numbered from 0, which is action 1.
type Layout struct {
	kinds     int
	Last      int // the arm's last outcome less ½, which fades while none is seen
	PlayLast  int // for each kind: Play · Last
	playTired int // for each pair of kinds: the one's Play · tiredness, if the last play was of the other
	Dose      int // for each kind: ln(1 + n/doseUnit), after n plays of it
	Wear      int // for each kind: the same, with each play counted by the tiredness that it met
	Lags      int // for each kind: a tent function of a play's age for each of lagKnots, summed over its plays
	Ages      int // a tent function of the last play's age for each of AgeKnots
	Context   int // for each column of the context: its value, and each kind's Play times it
	Size      int
}

func newLayout(kinds, contexts int) Layout {
	at := Layout{kinds: kinds}
	at.Last = Play + kinds
	at.PlayLast = at.Last + 1
	at.playTired = at.PlayLast + kinds
	at.Dose = at.playTired + kinds*kinds
	at.Wear = at.Dose + kinds
	at.Lags = at.Wear + kinds
	at.Ages = at.Lags + kinds*LagTentCount
	at.Context = at.Ages + len(AgeKnots)
	at.Size = at.Context + contexts*(1+kinds)
	return at
}

// PlayTired returns the place of a play of some kind that follows one of another.
func (at *Layout) PlayTired(kind, lastKind int) int { return at.playTired + kind*at.kinds + lastKind }

// LagsOf returns the part of some regressors, or of their weights, that is the Lags of one kind.
func (at *Layout) LagsOf(x []float64, kind int) []float64 {
	return x[at.Lags+kind*LagTentCount:][:LagTentCount]
}

// ofContext returns the part that belongs to a column of the context. It is indexed by the action.
func (at *Layout) ofContext(x []float64, column int) []float64 {
	return x[at.Context+column*(1+at.kinds):][:1+at.kinds]
}

// featured is how many weights the features move: Level, Play, Last and PlayLast.
func (at *Layout) featured() int { return at.playTired }

const (
	// recovery is the share of the tiredness that lasts a round, so that it is all but gone in a week. Only PlayTired
	// and Wear rest on it, and the tents are free.
	recovery = 0.6
	// staleness is the share of the last outcome that lasts a round in which none is seen. It is empirical.
	staleness = 0.7
	// doseUnit is the number of plays up to which each counts about the same. Later ones count ever less.
	doseUnit = 10
)

// These tables are indexed by an age, from 1 to Memory.
var (
	ageTents  = tents(AgeKnots[:])
	lagTents  = tents(lagKnots[:])
	tiredness = fading(recovery)
	freshness = fading(staleness)
)

// tents returns, for each age, the weights that interpolate between the knots.
func tents(knots []int) (table [Memory + 1][]float64) {
	for age := range table {
		table[age] = make([]float64, len(knots))
	}
	for age := 1; age < knots[0]; age++ {
		table[age][0] = 1
	}
	for k, from := range knots {
		to := Memory
		if k+1 < len(knots) {
			to = knots[k+1]
		}
		for age := from; age < to; age++ {
			share := float64(age-from) / float64(to-from)
			table[age][k] = 1 - share
			if k+1 < len(knots) {
				table[age][k+1] = share
			}
		}
	}
	return table
}

// fading returns rate^(age − 1) for each age below Memory.
func fading(rate float64) (table [Memory + 1]float64) {
	for age := 1; age < Memory; age++ {
		table[age] = math.Pow(rate, float64(age-1))
	}
	return table
}

// AgeTents returns the regressors from Ages on, when the last play has some age.
func AgeTents(age int) []float64 { return ageTents[age] }

// LagTents returns what one play of some age adds to the Lags of its kind.
func LagTents(age int) []float64 { return lagTents[age] }

// Tiredness is 1 in the round after a play, and fades with its age.
func Tiredness(age int) float64 { return tiredness[age] }

// Freshness is the share that is left of an outcome of some age.
func Freshness(age int) float64 { return freshness[age] }
