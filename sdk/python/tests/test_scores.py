"""Scores in containers with labels or masks. These need no host."""

import unittest

import numpy as np
import pandas as pd

import cobrah
from cobrah.batch import Batch

SCORES = {2: 0.1, 0: 0.9, 1: 0.5}
MASKED = np.ma.array([2, 3, 1], mask=[0, 1, 0])


class RunTopTest(unittest.TestCase):
    def top(self, scores, budget=1):
        return sorted(cobrah.Run(3, budget, 1).top(scores))

    def test_labels_name_the_arms(self):
        for scores in (SCORES, pd.Series(SCORES), pd.Series(SCORES).sort_values(), (x for x in [0.9, 0.5, 0.1])):
            self.assertEqual(self.top(scores), [0])

    def test_a_masked_arm_is_never_played(self):
        self.assertEqual(self.top(MASKED, budget=3), [0, 2])

    def test_what_could_be_misread_is_refused(self):
        for scores, cause in [
            ({1: 0.5, 2: 0.1, 3: 0.9}, "arm 0 is missing"),
            (pd.Series([1, 2, 3], index=list("abc")), "arm 0 is missing"),
            (pd.Series([1, 2, 3, 4], index=[0, 1, 2, 2]), "there are 4"),
            ({0.9, 0.5, 0.1}, "no order"),
            (SCORES.keys(), "no order"),
            (pd.DataFrame([[0.9, 0.5, 0.1]]), "a table"),
        ]:
            self.assertRaisesRegex((TypeError, ValueError), cause, self.top, scores)


class BatchTopTest(unittest.TestCase):
    def top(self, scores, budget=1):
        batch = Batch([cobrah.Run(3, budget, 1), cobrah.Run(3, budget, 1)])
        return [np.flatnonzero(row).tolist() for row in batch.top(scores)]

    def test_labels_name_the_runs_and_the_arms(self):
        other = {2: 7, 0: 5, 1: 6}
        frame = pd.DataFrame([other, SCORES], index=[1, 0])
        for scores in (frame, [SCORES, other], [pd.Series(SCORES), pd.Series(other)], {1: other, 0: SCORES}):
            self.assertEqual(self.top(scores), [[0], [2]])
        self.assertRaisesRegex(ValueError, "run 0 is missing", self.top, frame.set_axis([1, 2]))

    def test_a_masked_arm_is_never_played(self):
        for scores in (np.ma.stack([MASKED, MASKED]), [MASKED, MASKED], np.ma.masked_invalid([[1, np.nan, 1]] * 2)):
            self.assertEqual(self.top(scores, budget=3), [[0, 2], [0, 2]])
