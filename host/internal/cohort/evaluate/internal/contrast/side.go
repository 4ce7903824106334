package contrast

// side sums up the rows with a contact, or those without. A row has the weight w, the outcome y and the residual r.
type side struct {
	rows int
	wy   float64 // Σ w y
	// w[k] is Σ w rᵏ, and ww[k] is Σ w² rᵏ.
	w   [4]float64
	ww  [3]float64
	www float64 // Σ w³
}

func (s *side) add(w, y, r float64) {
	s.rows++
	s.wy += w * y

	powers := [...]float64{1, r, r * r, r * r * r}
	for k := range s.w {
		s.w[k] += w * powers[k]
	}
	for k := range s.ww {
		s.ww[k] += w * w * powers[k]
	}
	s.www += w * w * w
}

func (s *side) weight() float64       { return s.w[0] }
func (s *side) meanOutcome() float64  { return s.wy / s.weight() }
func (s *side) meanResidual() float64 { return s.w[1] / s.weight() }

// variance is that of the mean residual m, were the rows independent: Σ w² (r − m)² / (Σ w)².
func (s *side) variance() float64 {
	m := s.meanResidual()
	squares := s.ww[2] - 2*m*s.ww[1] + m*m*s.ww[0]
	return max(0, squares) / (s.weight() * s.weight())
}

// moments returns the second and third central moments of the residuals.
func (s *side) moments() (second, third float64) {
	m := s.meanResidual()
	meanSquare := s.w[2] / s.weight()
	meanCube := s.w[3] / s.weight()
	second = max(0, meanSquare-m*m)
	third = meanCube - 3*m*meanSquare + 2*m*m*m
	return second, third
}

// rowShare is a row's share of the mean, 1 / rows if their weights are equal. Else each row counts
// by its part in the variance: Σ w³ / (Σ w² Σ w).
func (s *side) rowShare() float64 { return s.www / (s.ww[0] * s.weight()) }
