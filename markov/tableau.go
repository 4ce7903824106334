package markov

// A tableau holds the advantage of a play over a rest in each state, when later rounds follow a policy π and a
// play costs λ. It is linear in the price:
//
//	advantage(λ) = gain − λ·work
//	gain = r₁ − r₀ + Δ·A⁻¹·r_π      with Δ = β(P₁ − P₀) and A = I − β·P_π
//	work = 1 + Δ·A⁻¹·π
//
// gain and work are also called the marginal reward and the marginal work of a play.
// Here β is the discount, and π is 1 in the states that play. Only differences of the values V = A⁻¹·r_π count. So V
// is fixed at 0 in one reference state, and the reward a round takes its place as an unknown, which makes that
// state's column of A all ones. The same equations then serve for average reward, β = 1.
//
// A change of π in one state changes one row of A. The Sherman–Morrison formula then updates Δ·A⁻¹ in O(S²).

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// averagePivot is the least pivot that counts as one for average reward, where a policy with several closed
	// classes makes A singular. A discount below 1 keeps all pivots above 0. It is empirical, as flatWork is, and
	// TestIndicesMeetTheirDefinition guards both.
	averagePivot = 1e-9
	// flatWork is the work below which an advantage does not depend on the price.
	flatWork = 1e-11
	// refinements is how many solves an accurate set of values takes. Each after the first corrects the one before.
	refinements = 3
)

var errDegenerate = errors.New("the arm's equations are too near singular to solve")

type tableau struct {
	arm      *Arm
	discount float64
	playing  []bool // the policy π

	gain, work []float64
	// sensitivity is (Δ·A⁻¹)ᵀ: sensitivity[j][i] is what a unit more reward in state j adds to the advantage in state
	// i. Row j is needed only to flip state j, and is nil once that state is settled.
	sensitivity [][]float64
}

// newTableau returns the tableau of the policy that always plays.
func newTableau(arm *Arm, discount float64) (tableau, error) {
	n := arm.States()
	t := tableau{arm: arm, discount: discount, playing: make([]bool, n), sensitivity: make([][]float64, n)}
	for s := range t.playing {
		t.playing[s] = true
	}
	if _, _, err := t.factorize(0); err != nil {
		return t, err
	}

	rewards := arm.Rewards[Play]
	floats.SubTo(t.gain, rewards, arm.Rewards[Rest])
	for j := range n {
		floats.AddScaled(t.gain, rewards[j]-rewards[0], t.sensitivity[j])
		t.work[j] = 1 // a price on every play shifts all values alike
	}
	return t, nil
}

// action returns what the policy does in a state.
func (t *tableau) action(state int) int {
	if t.playing[state] {
		return Play
	}
	return Rest
}

func (t *tableau) leastPivot() float64 {
	if t.discount == 1 {
		return averagePivot
	}
	return 0
}

// factorize works out sensitivity for the present policy, and sets gain and work to 0. It returns the LU factors of Aᵀ.
func (t *tableau) factorize(reference int) (factors blas64.General, pivots []int, err error) {
	n := len(t.playing)
	numbers := make([]float64, 2*n*n+2*n) // in one piece, as learners solve many small arms in every round
	factors = blas64.General{Rows: n, Cols: n, Stride: n, Data: numbers[:n*n]}
	sensitivity := blas64.General{Rows: n, Cols: n, Stride: n, Data: numbers[n*n : 2*n*n]}
	t.gain = numbers[2*n*n : 2*n*n+n]
	t.work = numbers[2*n*n+n:]

	// Fill in Aᵀ and Δᵀ.
	for i := range n {
		play := t.arm.Transitions[Play][i]
		rest := t.arm.Transitions[Rest][i]
		taken := t.arm.Transitions[t.action(i)][i]
		factors.Data[i*n+i] = 1
		for j := range n {
			factors.Data[j*n+i] -= t.discount * taken[j]
			sensitivity.Data[j*n+i] = t.discount * (play[j] - rest[j])
		}
		factors.Data[reference*n+i] = 1
		sensitivity.Data[reference*n+i] = 0
	}

	// Solve Aᵀ·sensitivity = Δᵀ.
	pivots = make([]int, n)
	lapack64.Getrf(factors, pivots)
	for i := range n {
		if math.Abs(factors.Data[i*n+i]) <= t.leastPivot() {
			return factors, pivots, errDegenerate
		}
	}
	lapack64.Getrs(blas.NoTrans, factors, sensitivity, pivots)
	for j := range n {
		t.sensitivity[j] = sensitivity.Data[j*n : (j+1)*n]
	}
	return factors, pivots, nil
}

// rebuild works the tableau out afresh, free of the rounding errors that huge rewards have left in it.
// The reference should be a state from which the policy meets no such reward.
func (t *tableau) rebuild(reference int) error {
	factors, pivots, err := t.factorize(reference)
	if err != nil {
		return err
	}
	values := t.values(reference, factors, pivots)

	for s := range t.gain {
		t.gain[s] = t.arm.Rewards[Play][s] - t.arm.Rewards[Rest][s]
		for j, value := range values {
			t.gain[s] += t.discount * (t.arm.Transitions[Play][s][j] - t.arm.Transitions[Rest][s][j]) * value
		}
		t.work[s] = 1
	}
	// The rows of sensitivity sum to 0, so the sum over the states that play is minus that over the others.
	for j, playing := range t.playing {
		if !playing {
			floats.Sub(t.work, t.sensitivity[j])
		}
	}
	return nil
}

// values solves A·V = r_π with iterative refinement. That makes each equation hold to the rounding of its own terms
// (Skeel, 1980), so a huge value does not leak into the states that cannot reach it.
func (t *tableau) values(reference int, factors blas64.General, pivots []int) []float64 {
	n := len(t.playing)
	values := make([]float64, n)
	rate := 0.0 // the reward a round
	residual := make([]float64, n)
	for range refinements {
		for s := range residual {
			action := t.action(s)
			later := t.discount * floats.Dot(t.arm.Transitions[action][s], values)
			residual[s] = t.arm.Rewards[action][s] + later - rate - values[s]
		}
		lapack64.Getrs(blas.Trans, factors, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: residual}, pivots)
		floats.Add(values, residual)
		rate += values[reference]
		values[reference] = 0
	}
	return values
}

// flip changes the policy's action in one state, by the Sherman–Morrison formula.
func (t *tableau) flip(s int) error {
	sign := -1.0
	if t.playing[s] {
		sign = 1
	}
	own := t.sensitivity[s]
	pivot := 1 + sign*own[s]
	if pivot <= t.leastPivot() || math.IsNaN(pivot) {
		return errDegenerate
	}

	floats.Scale(1/pivot, own)
	for j, other := range t.sensitivity {
		if j != s && other != nil && other[s] != 0 {
			floats.AddScaled(other, -sign*other[s], own)
		}
	}
	floats.AddScaled(t.gain, -sign*t.gain[s], own)
	floats.AddScaled(t.work, -sign*t.work[s], own)
	t.playing[s] = !t.playing[s]
	return nil
}

// firstToLeave returns the state with the given action that is first to prefer the other as the price rises, and
// that price. The state is −1 if there is none.
func (t *tableau) firstToLeave(action int) (state int, price float64) {
	state = -1
	price = math.Inf(1)
	for s, work := range t.work {
		if t.action(s) != action {
			continue
		}
		leaves := action == Play && work > flatWork || action == Rest && work < -flatWork
		if leaves && t.gain[s]/work < price {
			state = s
			price = t.gain[s] / work
		}
	}
	return state, price
}

// paidRange returns the range of the rewards that the advantage in a state is made of: the state's own two, and
// those that the policy can collect after either action. It stops looking once the range reaches enough.
func (t *tableau) paidRange(state int, enough float64) float64 {
	lowest := min(t.arm.Rewards[Rest][state], t.arm.Rewards[Play][state])
	highest := max(t.arm.Rewards[Rest][state], t.arm.Rewards[Play][state])
	reached := make([]bool, len(t.playing))
	rows := [][]float64{t.arm.Transitions[Rest][state], t.arm.Transitions[Play][state]}
	for i := 0; i < len(rows) && highest-lowest < enough; i++ {
		for next, probability := range rows[i] {
			if probability == 0 || reached[next] {
				continue
			}
			reached[next] = true
			action := t.action(next)
			lowest = min(lowest, t.arm.Rewards[action][next])
			highest = max(highest, t.arm.Rewards[action][next])
			rows = append(rows, t.arm.Transitions[action][next])
		}
	}
	return highest - lowest
}
