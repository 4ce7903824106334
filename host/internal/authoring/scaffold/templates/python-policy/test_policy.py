import unittest

import cobrah
from policy import Rested


class RestedTest(unittest.TestCase):
    def test_rests_the_arm_just_played(self):
        policy = Rested(cobrah.Run(arms=2, budget=1, horizon=10, options={"fatigue": 0.3}))
        policy.observe(cobrah.Round(t=1, played=[0], outcomes=[cobrah.Outcome(arm=0, value=1, played=True)]))
        self.assertEqual(policy.select(2), [1])
