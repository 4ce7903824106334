"""How the columns, absences and outcomes of an environment are read."""

import unittest

import numpy as np
import pandas as pd

import cobrah
from cobrah import _given


class ColumnsTest(unittest.TestCase):
    def test_every_container_is_read_by_arm(self):
        for column in (
            [1, 0, 0], (True, False, False), np.array([1, 0, 0], np.uint8), np.array([True, False, False]),
            [np.float32(1), np.bool_(False), np.int64(0)], iter([1, 0, 0]), np.ma.array([1, 0, 0]),
            {2: 0, 0: 1, 1: 0}, pd.Series([0, 0, 1], index=[2, 1, 0]), pd.Series([1, 0, 0], dtype="Int64"),
        ):
            self.assertEqual(_given.features({"x": column}, 3), {"x": [1, 0, 0]}, column)

    def test_a_table_goes_by_its_labels(self):
        table = pd.DataFrame({"age": [70, 30], "town": [True, False]}, index=[1, 0])
        self.assertEqual(_given.features(table, 2), {"age": [30, 70], "town": [0, 1]})
        self.assertRaisesRegex(ValueError, "arm 0 is missing", _given.features, table.set_axis([1, 2]), 2)

    def test_only_a_context_may_have_one_value_for_all(self):
        for value in (1, True, 1.0, np.True_, np.float32(1), np.array(1), [1]):
            self.assertEqual(_given.context({"x": value}, 3), {"x": [1]})
            self.assertRaisesRegex(ValueError, "each of the 3 arms", _given.features, {"x": value}, 3)
        self.assertEqual(_given.context(pd.DataFrame({"x": [4, 5]}).loc[1], 3), {"x": [5]})

    def test_what_could_be_misread_is_refused(self):
        for column, cause in [
            ([1, 2], "has 2 values"), ([], "has 0 values"), (np.ones((3, 1)), r"one is \[1.0\]"),
            (np.ones((1, 3)), "one finite number"), ([np.ones(1)] * 3, "one finite number"),
            ([1, np.nan, 2], "one is nan"), (np.inf, "one is inf"), (None, "one is None"), ([1, 2j, 3], "2j"),
            (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "one is None"), (pd.Series([1, None, 2], dtype="Int64"), "NA"),
            ("123", "text"), (b"123", "text"), (["1", "2", "3"], "text"),
            (pd.Series(list("aba"), dtype="category"), "text"),
            (np.zeros(3, "datetime64[ns]"), "finite number"), (np.zeros(3, "timedelta64[ns]"), "finite number"),
            ({1, 2, 3}, "no order"), (pd.Series([7], index=[2]), "arm 0 is missing"),
        ]:
            with self.subTest(column), self.assertRaisesRegex((TypeError, ValueError), cause) as caught:
                _given.context({"mood": column}, 3)
            self.assertIn("mood", str(caught.exception))
        for table, cause in [
            (np.ones((3, 2)), "named columns"), (None, "named columns"), (pd.DataFrame(np.ones((3, 2))), "is text"),
            (pd.DataFrame(np.ones((3, 2)), columns=["a", "a"]), "two columns"),
        ]:
            self.assertRaisesRegex((TypeError, ValueError), cause, _given.features, table, 3)

    def test_a_range_is_two_rising_numbers(self):
        self.assertEqual(_given.outcome_range(np.array([-1, 5])), (-1, 5))
        for wrong in (5, (1, 1), (2, 1), (0, np.inf), (0, 1, 2), "01"):
            self.assertRaisesRegex(ValueError, "outcome_range", _given.outcome_range, wrong)


class UnavailableTest(unittest.TestCase):
    def test_arms_and_masks_say_the_same(self):
        mask = [False, True, False, True]
        for given in (
            [3, 1], {1, 3}, range(1, 4, 2), np.array([1, 3]), iter([1, 3]), pd.Index([3, 1]), pd.Series([1, 3]),
            mask, np.array(mask), list(np.array(mask)), dict(enumerate(mask)), pd.Series(mask)[::-1],
        ):
            self.assertEqual(_given.unavailable(given, 4), [1, 3], given)
        for nobody in ([], (), {}, np.zeros(0), np.zeros(4, bool)):
            self.assertEqual(_given.unavailable(nobody, 4), [])
        self.assertEqual(_given.unavailable([True, False], 2), [0])

    def test_what_could_be_misread_is_refused(self):
        for given in (
            [0, 1, 0, 1], np.array([0.0, 1, 0, 0]), [True, False], [True, 2, 3, 0], [4], [-1], ["1"], "1",
            1, None, True,
            {0: 1, 1: 0}, np.nonzero([0, 1, 0, 0]), np.ones((4, 1), bool), pd.DataFrame({0: [1]}), {True, False},
            np.ma.array([True] * 4, mask=[1, 0, 0, 0]), pd.Series([True] * 4, index=list("abcd")),
        ):
            with self.subTest(given):
                self.assertRaisesRegex((TypeError, ValueError), "unavailable", _given.unavailable, given, 4)


class OutcomesTest(unittest.TestCase):
    def read(self, given, full_feedback=False):
        return dict(zip(*_given.outcomes(given, [1, 3], 4, full_feedback)))

    def test_only_the_played_count_without_full_feedback(self):
        for given in (
            {3: 8, 1: 6}, [6, 8], np.array([6, 8]), [5, 6, 7, 8], np.array([np.nan, 6, np.nan, 8]), [None, 6, None, 8],
            pd.Series({3: 8, 1: 6}), pd.Series([8, 7, 6, 5], index=[3, 2, 1, 0]),
        ):
            self.assertEqual(self.read(given), {1: 6, 3: 8}, given)
        self.assertEqual(self.read([5, 6, 7, 8], full_feedback=True), {0: 5, 1: 6, 2: 7, 3: 8})

    def test_the_masked_are_not_observed(self):
        outcomes = np.ma.array([5, 6, 7, 8], mask=[1, 1, 0, 0])
        self.assertEqual(self.read(outcomes), {3: 8})
        self.assertEqual(self.read(outcomes[[1, 3]]), {3: 8})
        self.assertEqual(self.read(outcomes, full_feedback=True), {2: 7, 3: 8})
        self.assertEqual(self.read([]), {})

    def test_what_could_be_misread_is_refused(self):
        for given in (
            [1], [1, 2, 3], 1.0, None, "11", {6, 8}, [(1, 6), (3, 8)], np.ones((4, 1)), [np.nan, 1], [None, 1],
            ["6", "8"], pd.DataFrame({"y": [6, 8]}), pd.Series([6, 8], index=[1, 1]),
        ):
            with self.subTest(given):
                self.assertRaisesRegex((TypeError, ValueError), "outcomes", self.read, given)


class RoundGeneratorTest(unittest.TestCase):
    def test_it_depends_on_the_seed_and_round_alone(self):
        def draws(episode, t):
            return episode.round_rng(t).random(), episode.round_np_random(t).random()

        used = cobrah.Episode(1, 9, seed=2**64 - 1)
        others = {used.rng.random(), used.np_random.random(), *(used.luck(arm, 1) for arm in range(9))}
        self.assertEqual(draws(used, np.int64(3)), draws(cobrah.Episode(5, 20, seed=2**64 - 1), 3))
        drawn = [x for seed in (0, 1, 2**64 - 1) for t in (1, 2, 3) for x in draws(cobrah.Episode(1, 9, seed), t)]
        self.assertEqual(len(set(drawn) - others), 18)
