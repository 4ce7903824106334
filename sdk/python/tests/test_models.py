"""The helpers for the bundled models."""

import contextlib
import os
import unittest

import numpy as np

import cobrah
from cobrah.gym import Env


class ModelTest(unittest.TestCase):
    def test_the_helpers_foretell_the_hosts_expected_rewards(self):
        path = os.path.join(os.path.dirname(__file__), "../../../testdata/cases/slow-100.csv")
        truth = np.genfromtxt(path, delimiter=",", names=True)
        with contextlib.closing(Env("rogue", 20, 10, file=path, steepness=3)) as env:
            known = env.reset()[1]["known"]
            arms, one, state = cobrah.RogueArm.arrays(known), cobrah.RogueArm.each(known)[7], (truth["b0"], truth["a0"])
            for t in range(10):
                played, means = np.arange(100) % 7 == t % 3, arms.mean(truth["theta"], state)
                self.assertAlmostEqual(env.step(played)[4]["expected_reward"], means[played].sum())
                own, state = (float(state[0][7]), float(state[1][7])), arms.next(state, played)
                self.assertAlmostEqual(one.mean(float(truth["theta"][7]), own), means[7])
                self.assertEqual(one.next(own, bool(played[7])), (state[0][7], state[1][7]))

    def test_a_chain_moves_states_and_beliefs(self):
        chain = cobrah.Chain([[0, 1], [0, 2]], [[[0.8, 0.2], [0.4, 0.6]], [[0.5, 0.5], [0.1, 0.9]]])
        self.assertEqual(chain.next(np.int64(1), True), [0.1, 0.9])
        np.testing.assert_allclose(chain.next([0.5, 0.5], False), [0.5, 0.5] @ chain.matrices()[1][0])
        self.assertEqual((chain.mean(1, True), chain.mean([0.75, 0.25], False)), (2, 0.25))
        self.assertEqual(chain.mean({1: 0.25, 0: 0.75}, False), 0.25)
        with self.assertRaisesRegex(ValueError, "hidden"):
            cobrah.Chain(chain.rewards).next(0, True)

    def test_a_belief_of_the_wrong_length_is_refused(self) -> None:
        chain = cobrah.Chain([[0, 1], [0, 2]], [[[0.8, 0.2], [0.4, 0.6]], [[0.5, 0.5], [0.1, 0.9]]])
        for belief in ([1.0], (0.5, 0.25, 0.25), np.array([0.5, 0.25, 0.25])):
            for method in (chain.mean, chain.next):
                with self.assertRaisesRegex(ValueError, f"{len(belief)} chances for 2 states"):
                    method(belief, True)
