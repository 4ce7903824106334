package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
)

// No arm is played, though the budget would buy both plays and each would pay.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(2, 1, policytest.OneState(1), policytest.OneState(1))}
	example.Check(t, plugin, []int{0, 0})
}
