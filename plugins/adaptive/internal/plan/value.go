package plan

// value is a state's value under some course, as a linear function of the renewal values.
// It is the constant, and then the weight of V(k, 1, s) at 1 + 2k + s.
type value []float64

func newValue(kinds int) value { return make(value, 1+2*kinds) }

func (v value) at(renewal []float64) float64 {
	sum := v[0]
	for i, weight := range v[1:][:len(renewal)] {
		sum += weight * renewal[i]
	}
	return sum
}

// blend makes it reward + a·u + b·w.
func (v value) blend(reward, a float64, u value, b float64, w value) {
	u, w = u[:len(v)], w[:len(v)]
	v[0] = reward + a*u[0] + b*w[0]
	for i := 1; i < len(v); i++ {
		v[i] = a*u[i] + b*w[i]
	}
}

func (v value) set(s step) {
	clear(v)
	v[0] = s.reward
	v[1+2*s.kind] = s.low
	v[2+2*s.kind] = s.high
}

// step is a value that leads to the renewals of one kind: reward + low·V(kind, 1, 0) + high·V(kind, 1, 1).
type step struct {
	kind              int
	reward, low, high float64
}

func (s step) at(renewal []float64) float64 {
	return s.reward + s.low*renewal[2*s.kind] + s.high*renewal[2*s.kind+1]
}

// after returns reward + weight·s.
func (s step) after(reward, weight float64) step {
	return step{kind: s.kind, reward: reward + weight*s.reward, low: weight * s.low, high: weight * s.high}
}

// fixedPoint returns the two numbers at which u is the first and v the second, by Cramer's rule.
func fixedPoint(u, v step) [2]float64 {
	determinant := (1-u.low)*(1-v.high) - u.high*v.low
	return [2]float64{
		(u.reward*(1-v.high) + u.high*v.reward) / determinant,
		(v.reward*(1-u.low) + v.low*u.reward) / determinant,
	}
}

// eliminate is a step of block Gauss-Jordan elimination, where the i-th renewal value is equations[i].
// It solves for the two of one kind, and substitutes them in the other equations. The discount keeps every
// row's weights below 1 in sum, so no pivoting is needed.
func eliminate(equations []value, kind int) {
	low, high := 1+2*kind, 2+2*kind
	u, v := equations[2*kind], equations[2*kind+1]
	first := step{low: u[low], high: u[high]}
	second := step{low: v[low], high: v[high]}
	u[low], u[high], v[low], v[high] = 0, 0, 0, 0
	for i := range u {
		first.reward, second.reward = u[i], v[i]
		solved := fixedPoint(first, second)
		u[i], v[i] = solved[0], solved[1]
	}

	for row, other := range equations {
		if row/2 == kind {
			continue
		}
		ofLow, ofHigh := other[low], other[high]
		other[low], other[high] = 0, 0
		for i := range other {
			other[i] += ofLow*u[i] + ofHigh*v[i]
		}
	}
}
