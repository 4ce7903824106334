package report

import "testing"

func TestWhatRoundsToZeroHasNoSign(t *testing.T) {
	for _, c := range []struct {
		value  float64
		places int
		want   string
	}{
		{-0.4, 0, "0"},
		{-0.004, 2, "0.00"},
		{-0.006, 2, "-0.01"},
		{-100, 0, "-100"},
	} {
		if got := fixed(c.value, c.places); got != c.want {
			t.Errorf("%v to %d places is %s, want %s", c.value, c.places, got, c.want)
		}
	}
}
