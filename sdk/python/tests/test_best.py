"""Run.best and Batch.best. These need no host."""

import itertools
import math
import random
import unittest
from unittest import mock

import numpy as np
import pandas as pd

import cobrah
from cobrah import _knapsack
from cobrah.batch import Batch

ACTIONS = [cobrah.REST, cobrah.Action("text", 1), cobrah.Action("call", 3)]


def tiny_problems():
    """Yield runs and gains, with many ties."""
    rng = random.Random(1)
    for seed in range(400):
        arms = rng.randint(1, 5)
        plays = [cobrah.Action(f"play{i}", rng.randint(1, 7)) for i in range(rng.randint(1, 3))]
        away = frozenset(arm for arm in range(arms) if rng.random() < 0.2)
        run = cobrah.Run(arms, rng.randint(1, 20), 1, seed=seed, actions=[cobrah.REST, *plays], unavailable=away)
        yield run, [[0] * arms] + [[rng.randint(-2, 9) for _ in range(arms)] for _ in plays]


def total(run, gains, choice):
    """Return what a choice gains, or -inf if it is not allowed."""
    played = {arm for arm, action in choice.items() if action > 0}
    if sum(run.actions[action].cost for action in choice.values()) > run.budget or played & run.unavailable:
        return -math.inf
    return sum(gains[action][arm] for arm, action in choice.items())


def exhaustive(run, gains):
    choices = itertools.product(range(len(run.actions)), repeat=run.arms)
    return max(total(run, gains, dict(enumerate(choice))) for choice in choices)


class BestTest(unittest.TestCase):
    def test_it_gains_what_exhaustive_search_does(self):
        for run, gains in tiny_problems():
            batch = Batch([run])
            batch.unavailable[0, list(run.unavailable)] = True
            in_batch = dict(enumerate(batch.best(np.array(gains)[:, None])[0]))
            most = exhaustive(run, gains)
            self.assertEqual(total(run, gains, run.best(gains)), most)
            self.assertEqual(total(run, gains, in_batch), most)

    def test_with_a_core_that_is_cut_down_it_loses_less_than_one_arms_gain(self):
        losses = []
        with mock.patch.object(_knapsack, "MAX_CELLS", 10):
            for run, gains in tiny_problems():
                losses.append(exhaustive(run, gains) - total(run, gains, run.best(gains)))
                self.assertLess(losses[-1], max(1, np.max(gains)))
        self.assertGreater(max(losses), 0)

    def test_ties_are_random_unless_they_go_to_the_first(self):
        gains = [None, [1, 1, 1], [2, 2, 2]]
        for ties, winners in [("random", {0, 1, 2}), ("first", {0})]:
            runs = [cobrah.Run(3, 1, 1, {"ties": ties}, seed, actions=ACTIONS) for seed in range(40)]
            self.assertEqual({arm for run in runs for arm in run.best(gains)}, winners)
            in_batch = Batch(runs).best([None, np.ones((40, 3)), np.ones((40, 3))])
            self.assertEqual(set(in_batch.argmax(axis=1)), winners)

    def test_an_infinite_gain_outweighs_all_others(self):
        run = cobrah.Run(3, 3, 1, actions=ACTIONS)
        self.assertEqual(run.best([None, [1e308] * 3, [0, math.inf, -math.inf]]), {1: 2})

    def test_labels_name_the_actions_and_the_arms(self):
        run = cobrah.Run(2, 4, 1, actions=ACTIONS)
        table = pd.DataFrame({"call": [9, 3], "text": [1, 2]}, index=[1, 0])
        masked = np.ma.array([[0, 0], [2, 1], [99, 9]], mask=[[0, 0], [0, 0], [1, 0]])
        for gains in ({"call": [3, 9], "text": [2, 1]}, {2: {1: 9, 0: 3}, 1: [2, 1], 0: [0, 0]}, table, masked):
            self.assertEqual(run.best(gains), {0: 1, 1: 2})

    def test_what_could_be_misread_is_refused(self):
        run = cobrah.Run(2, 4, 1, actions=ACTIONS)
        row = [1, 2]
        for gains, cause in [
            ([row, row], r"2 rows, but need one for each action: 0 \(rest\), 1 \(text\), 2 \(call\)"),
            ([row, row, row], "rest gains 1"),
            ([0, 1, 2], "the gains of text must be a number for each arm"),
            ({"text": row}, "the gains of call must be"),
            ({"text": row, "visit": row}, "no action 'visit'"),
            ([None, row, [1]], "in the gains of call: 1 scores for 2 arms"),
            ([None, [1, math.nan], row], "in the gains of text: the score of arm 1 is NaN"),
        ]:
            self.assertRaisesRegex((TypeError, ValueError), cause, run.best, gains)
        batch = Batch([run])
        self.assertRaisesRegex(ValueError, "rest gains 1", batch.best, np.ones((3, 1, 2)))
        self.assertRaisesRegex(ValueError, r"of text: .* \(2,\), and not runs × arms", batch.best, [None, row, row])
