"""How the options of an entry reach a class or a function."""

import functools
import math
import unittest
import warnings

from support import Case, First, Steady

import cobrah
from cobrah._entry import Entry
from cobrah._factory import keywords_of


class Armed(First):
    def __init__(self, run, arm=0, *, rate=0.5):
        self.arm = arm

    def select(self, t):
        return [self.arm]


class Declared(First):
    options = [cobrah.Option("rate", 0.5), cobrah.Option("window", 3)]


class SignatureTest(unittest.TestCase):
    def test_keywords_are_found(self):
        class Forwards(Armed):
            def __init__(self, run, more=1, **others):
                super().__init__(run, **others)

        self.assertEqual(keywords_of(First), ([], False))
        self.assertEqual(keywords_of(Forwards), (["more", "arm", "rate"], False))
        self.assertEqual(keywords_of(functools.partial(Armed, rate=1)), (["arm", "rate"], False))
        self.assertEqual(keywords_of(lambda run, **any: None), ([], True))

    def test_a_slip_is_refused_before_any_run(self):
        slips = [(Declared, "rtae", "rate"), (Declared, "Windows", "window"), (Armed, "rat", "rate")]
        for key in ("with", "sweep", "tune"):
            for code, slip, meant in slips:
                self.assertRaisesRegex(ValueError, f'did you mean "{meant}"', Entry, code, {key: {slip: 1}}, True)
        self.assertEqual(Entry(Declared, {"with": {"tiles": 1}}, True).options[-1].name, "tiles")


class OptionsTest(Case):
    def test_options_reach_a_constructor(self):
        results = self.play(
            {"use": First, "name": "read", "with": {"arm": 1}},
            {"use": Armed, "name": "with", "with": {"arm": 1}},
            {"use": Armed, "name": "sweep", "sweep": {"arm": [0, 1]}},
            {"use": Armed, "name": "tune", "tune": {"arm": [1]}},
            {"use": lambda run, **given: Armed(run, **given), "name": "any", "with": {"arm": 1, "ties": "first"}},
        )
        expected = self.rewards(results, "read")
        self.assertNotEqual(self.rewards(results, "sweep (arm=0)"), expected)
        for name in ("with", "sweep (arm=1)", "tune", "any"):
            self.assertEqual(self.rewards(results, name), expected, name)

    def test_options_reach_an_environments_function(self):
        def world(options, pay=1):
            return cobrah.World(3, lambda episode: Steady(pay))

        results = self.play(First, environments=[{"use": world, "sweep": {"pay": [2, 5]}}])
        self.assertEqual(results.summary.mean_reward.tolist(), [2, 5])

    def test_values_of_several_types_arrive_as_they_were_given(self):
        values = ["auto", 5, 0.5, True, None, math.inf]
        got = set()

        def policy(run, size):
            got.add((repr(size), repr(run.options["size"])))
            return First(run)

        results = self.play({"use": policy, "sweep": {"size": values}}, replications=1)
        self.assertEqual(got, {(repr(value), repr(value)) for value in values})
        self.assertEqual(results.summary.policy[1], "policy (size=5)")

    def test_an_option_that_nothing_reads_is_not_passed_over(self):
        with self.assertRaisesRegex(ValueError, 'never read.*known: rate, window'):
            self.play({"use": Declared, "with": {"step": 1}}, replications=1)
        with self.assertWarnsRegex(UserWarning, '"step", and never read'):
            self.play({"use": First, "with": {"step": 1}}, replications=1)
        with self.assertRaisesRegex(ValueError, "frist"):
            self.play({"use": First, "with": {"ties": "frist"}})

    def test_an_option_that_is_read_needs_no_declaring(self):
        def copying(run):
            dict(run.options)
            return First(run)

        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            self.play({"use": Declared, "with": {"arm": 1}}, {"use": copying, "with": {"step": 1}}, replications=1)
