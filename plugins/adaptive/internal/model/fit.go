package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

const (
	// A fit is due whenever the rounds have grown by this factor, so that its cost a round falls.
	growth = 1.5
	// routineSteps is how many steps such a fit takes. It starts from the last one, and another will follow.
	routineSteps = 3
	// mostSampled is how many arms the prior is fitted to. Its means are then off by about 1% of the arms' spread.
	mostSampled = 10_000
)

// fitIfDue fits the prior after a round, if that is due.
func (l *Learner) fitIfDue() {
	if l.rounds < l.fitDue {
		return
	}
	l.Fit(routineSteps)
	l.fitDue = int(math.Ceil(growth * float64(l.rounds)))
	if l.rounds < remembered {
		l.fitDue = min(l.fitDue, remembered)
	}
}

// Fit takes some steps towards the prior that makes all outcomes likeliest, by Laplace's approximation,
// and then puts every belief on that prior.
func (l *Learner) Fit(steps int) {
	f := newFitter(l)
	sample := l.sample()
	for step := 0; step < steps && len(sample) > 0; step++ {
		f.improve(sample)
	}
	for i := range l.Arms {
		f.revise(i)
	}
	l.Edition++
}

// sample returns the arms that have outcomes, or a fixed random choice of them if they are many.
func (l *Learner) sample() (arms []int) {
	for i := range l.Arms {
		if l.Arms[i].Outcomes > 0 {
			arms = append(arms, i)
		}
	}
	if len(arms) > mostSampled {
		rng := rand.New(rand.NewPCG(1, 1))
		rng.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
		arms = arms[:mostSampled]
		slices.Sort(arms)
	}
	return arms
}

// fitter holds the working space of a fit, which is refilled for each arm.
type fitter struct {
	*Learner
	// The arm's log-likelihood has this gradient at its belief's mean, and minus this curvature.
	// revise turns the one into the mean's step, and the other into R.
	gradient    *mat.VecDense
	information *mat.SymDense
	root        *mat.TriDense // shares the memory of information
	square      *mat.Dense
	offset      *mat.VecDense
	rows        []row
	past        Past
	design      *mat.Dense // the regressors of each remembered round
}

// row is a remembered outcome.
type row struct {
	round              int
	x                  []float64
	score, information float64
}

func newFitter(l *Learner) *fitter {
	size := len(l.x)
	shared := make([]float64, size*size)
	return &fitter{
		Learner:     l,
		gradient:    mat.NewVecDense(size, nil),
		information: mat.NewSymDense(size, shared),
		root:        mat.NewTriDense(size, mat.Upper, shared),
		square:      mat.NewDense(size, size, nil),
		offset:      mat.NewVecDense(size, nil),
		past:        Past{Doses: make([]Dose, l.Kinds)},
		design:      mat.NewDense(len(l.history)+1, size, nil),
	}
}

// improve is one step: the beliefs under the prior, and then the prior and the remembered terms under the beliefs.
func (f *fitter) improve(sample []int) {
	size := len(f.x)
	total := newTally(f.prior, f.featured())
	terms := make([]periodTally, min(f.rounds, len(f.history)))
	for t := range terms {
		terms[t].coupling = mat.NewVecDense(size, nil)
	}
	var noise ratio
	for _, i := range sample {
		f.revise(i)
		f.Arms[i].copyRoot(f.root)
		lapack64.Potri(f.root.RawTriangular())
		covariance := f.information // which that has written
		total.add(f.offsetFrom(f.prior, i), covariance, f.featuresOf(i))
		f.tallyRows(covariance, terms, &noise)
	}

	weight := total.finish()
	variance := f.periods.variance()
	for t := range terms {
		terms[t].eliminate(total, f.history[t].term, variance)
	}
	coefficients, doubt := fitCoefficients(total, f.groups)
	if f.history != nil {
		change := floats.SubTo(make([]float64, size), coefficients[:size], f.prior.coefficients[:size])
		coefficients[Level] += f.moveTerms(terms, change)
		f.noise = noise
	}

	// A stranger's weights are as uncertain as the arms differ, and as m is. The second part makes the policy try
	// what no arm has tried, such as a long rest.
	covariance := fitCovariance(total.scatter, weight, f.groups, coefficients)
	addBlock(covariance, 0, 1, corner(doubt, size))
	f.prior = newPrior(coefficients, covariance)
}

// tallyRows takes in what the rows of an arm, whose weights have some covariance, say of the terms and the dispersion.
func (f *fitter) tallyRows(covariance *mat.SymDense, terms []periodTally, noise *ratio) {
	if len(f.rows) == 0 {
		return
	}
	size := len(f.x)
	decided := float64(size) // the degrees of freedom that its weights take: size − trace(Cᵢ·Σ⁻¹)
	for i := range size {
		for j := range size {
			f.square.Set(i, j, covariance.At(i, j))
			decided -= covariance.At(i, j) * f.prior.precision.At(i, j)
		}
	}
	free := max(0, 1-decided/float64(len(f.rows)))

	dispersion := f.dispersion()
	for _, r := range f.rows {
		term := &terms[r.round]
		term.score += r.score
		term.information += r.information
		for j, x := range r.x {
			if x != 0 {
				floats.AddScaled(term.coupling.RawVector().Data, r.information*x, f.square.RawRowView(j))
			}
		}
		residual := r.score * dispersion
		noise.add(residual*residual, free*r.information*dispersion)
	}
}

// moveTerms takes the terms' part of Newton's step, given the change in m. It then centres them on 0,
// and returns their mean, which belongs to the level.
func (f *fitter) moveTerms(terms []periodTally, change []float64) (mean float64) {
	variance := f.periods.variance()
	weights := 0.0
	for t := range terms {
		f.history[t].term += clamp(terms[t].step(change, variance), longestStep)
		weight := terms[t].information / (terms[t].information + 1/variance)
		mean += weight * f.history[t].term
		weights += weight
	}
	if weights > 0 {
		mean /= weights
	}

	f.periods = newPeriods(f.Setting)
	for t := range terms {
		if terms[t].information > 0 {
			f.history[t].term -= mean
		}
		f.periods.add(f.history[t].term, terms[t].information, variance)
	}
	return mean
}

// offsetFrom returns how far an arm's mean lies from that of a prior. It is valid until the next call.
func (f *fitter) offsetFrom(p *prior, i int) *mat.VecDense {
	offset := f.offset.RawVector().Data
	p.meanOf(offset, f.featuresOf(i))
	floats.SubTo(offset, f.Arms[i].mean, offset)
	return f.offset
}

// revise puts an arm's belief on the latest prior, by one of Newton's steps. It leaves in rows the arm's remembered
// outcomes, with their scores after that step.
func (f *fitter) revise(i int) {
	arm := &f.Arms[i]
	f.rows = f.rows[:0]
	if arm.Outcomes == 0 {
		f.makeStranger(i)
		return
	}
	if f.history != nil {
		f.replay(i)
	} else {
		f.divide(i)
	}

	precision := f.prior.precision.RawSymmetric()
	blas64.Symv(-1, precision, f.offsetFrom(f.prior, i).RawVector(), 1, f.gradient.RawVector())
	floats.Add(f.information.RawSymmetric().Data, precision.Data)
	root, ok := lapack64.Potrf(f.information.RawSymmetric())
	if !ok { // rounding has swamped the prior
		f.rows = f.rows[:0]
		f.forget(i)
		return
	}
	blas64.Trsv(blas.Trans, root, f.gradient.RawVector())
	blas64.Trsv(blas.NoTrans, root, f.gradient.RawVector())
	step := f.gradient.RawVector().Data

	longest := float64(longestStep)
	for k := range f.rows {
		r := &f.rows[k]
		change := floats.Dot(step, r.x)
		r.score -= r.information * change
		longest = max(longest, math.Abs(change))
	}
	floats.AddScaled(arm.mean, longestStep/longest, step)
	arm.setRoot(f.root)
	arm.prior = f.prior
}

// replay finds an arm's gradient and information from its remembered outcomes.
func (f *fitter) replay(i int) {
	arm := &f.Arms[i]
	f.gradient.Zero()
	f.information.Zero()
	f.rewind(&f.past, i)
	for t := range f.rounds {
		round := &f.history[t]
		outcome, seen := round.outcome(i)
		if seen && t >= int(arm.since) {
			r := row{round: t, x: f.design.RawRowView(t)}
			f.regressors(r.x, &f.past, i, round)
			eta := floats.Dot(arm.mean, r.x) + round.term
			r.score, r.information = f.derivatives(f.Scale.standard(outcome), eta, 0)
			floats.AddScaled(f.gradient.RawVector().Data, r.score, r.x)
			blas64.Syr(r.information, blas64.Vector{N: len(r.x), Inc: 1, Data: r.x}, f.information.RawSymmetric())
			f.rows = append(f.rows, r)
		}
		f.advance(&f.past, i, round)
	}
}

// divide finds them without the outcomes: it divides the belief by the prior that it rests on.
func (f *fitter) divide(i int) {
	arm := &f.Arms[i]
	f.information.Zero()
	arm.copyRoot(f.root)
	copy(f.square.RawMatrix().Data, f.root.RawTriangular().Data)
	blas64.Syrk(blas.Trans, 1, f.square.RawMatrix(), 0, f.information.RawSymmetric()) // RᵀR
	floats.Sub(f.information.RawSymmetric().Data, arm.prior.precision.RawSymmetric().Data)
	f.gradient.MulVec(arm.prior.precision, f.offsetFrom(arm.prior, i))
}
