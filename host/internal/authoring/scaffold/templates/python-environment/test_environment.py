import unittest

import cobrah
from environment import Tiring


class TiringTest(unittest.TestCase):
    def test_a_play_halves_the_mean(self):
        arms = Tiring({"arms": 1, "recovery": 0.0}, cobrah.Episode(budget=1, horizon=2))
        first = arms.step(1, [0])
        second = arms.step(2, [0])
        self.assertEqual(second.expected, first.expected / 2)
