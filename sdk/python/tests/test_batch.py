"""Batch policies."""

import unittest

import numpy as np
from support import WORLDS, Case, First

import cobrah
from cobrah import _packed
from cobrah._batch_stream import BatchStream
from cobrah._factory import Factory
from cobrah.batch import Batch
from cobrah.v1 import common_pb2, policy_pb2


class BatchTest(Case):
    def test_cucb_chooses_as_the_go_plugin(self):
        from cucb_batch import CUCB
        options = {"ties": "first", "skip_enrolled": True}
        results = self.play({"use": CUCB, "with": options}, {"use": "cucb", "with": options}, environments=WORLDS)
        self.assertEqual(repr(results).count("Identical choices in every run"), 3)

    def test_results_do_not_depend_on_the_batch(self):
        class Sampler(cobrah.BatchPolicy):
            def __init__(self, batch):
                self.batch, self.wins = batch, np.ones(batch.shape)

            def select(self, t):  # rounded, so that there are ties
                self.batch.report("wins", self.wins.sum(axis=1))
                return self.batch.top((self.batch.draw(np.random.Generator.beta, self.wins, 2) * 3).round())

            def observe(self, finished):
                self.wins += finished.outcomes

        few, many = self.play(Sampler, replications=2), self.play(Sampler, replications=7)
        self.assertEqual(self.rewards(few, "Sampler"), self.rewards(many, "Sampler")[:2])
        self.assertNotIn("not repeatable", repr(many))
        self.assertIn("policy.wins", set(many.curves.measure))

    def test_ties_are_even(self):
        batch = Batch([cobrah.Run(6, 3, 1, seed=seed * 2**50) for seed in range(4000)])
        shares = batch.top(np.broadcast_to([1, 1, 2, 1, 1, -np.inf], batch.shape)).mean(axis=0)
        np.testing.assert_allclose(shares, [0.5, 0.5, 1, 0.5, 0.5, 0], atol=0.03)

    def test_top_is_a_stable_sort_of_those_who_can_be_played(self):
        rng = np.random.default_rng(1)
        for budget in [1, 3, 8] * 30:
            batch = Batch([cobrah.Run(8, budget, 1, {"ties": "first"}) for _ in range(5)])
            scores, batch.unavailable = rng.choice([-np.inf, 0, 1, 2, np.inf], (5, 8)), rng.random((5, 8)) < 0.2
            for row, away, chosen in zip(scores, batch.unavailable, batch.top(scores)):
                ranked = [arm for arm in np.argsort(-row, kind="stable") if row[arm] > -np.inf and not away[arm]]
                self.assertEqual(list(np.flatnonzero(chosen)), sorted(ranked[:budget]))

    def test_states_reach_a_batch_as_they_do_a_run(self):
        class Plain(First):
            def select(self, t):
                return self.run.top(-np.array(self.run.states) + np.sin(t * np.arange(12)) / 2)

        class Batched(cobrah.BatchPolicy, First):
            def select(self, t):
                return self.run.top(-self.run.states + np.sin(t * np.arange(12)) / 2)

        first = {"ties": "first"}
        both = [{"use": policy, "with": first} for policy in (Plain, Batched)]
        results = self.play(*both, environments=WORLDS[1:])
        self.assertEqual(repr(results).count("Identical choices in every run"), 2)


class WireTest(unittest.TestCase):
    # Fields 20 to 23, one of each wire type, as a later host may send.
    unknown = bytes.fromhex("a001 ff01" "a901 1a1a1a1a1a1a1a1a" "b201 03 1a0100" "bd01 12040000")

    def test_unknown_fields_change_nothing(self):
        seen = []

        class Recorder(cobrah.BatchPolicy):
            def __init__(self, batch):
                self.batch = batch

            def observe(self, finished):
                seen.append(finished.outcomes.tolist())

            def select(self, t):
                return np.ma.array(~self.batch.unavailable, mask=[[1, 0, 0], [0, 0, 0]])

        stream = BatchStream(Factory(Recorder))
        stream.start(policy_pb2.PolicyStart(setting={"arms": 3}, budget=3, horizon=2, runs=[{}, {}]))
        feedback = {"played": {"sizes": [1, 2], "arms": [2, 0, 1]}, "outcomes": [0.5, 1.5, 2.5], "states": []}
        turn = policy_pb2.Turn(round=2, feedback=feedback, unavailable={"sizes": [1, 1], "arms": [1, 2]})
        for message in (turn, turn.feedback, turn.feedback.played, turn.unavailable):
            message.MergeFromString(self.unknown)
        chosen = stream.turn(turn).chosen
        self.assertEqual(seen, [[[0, 0, 0.5], [1.5, 2.5, 0]]])
        self.assertEqual((chosen.sizes[:], chosen.arms[:]), ([1, 2], [2, 0, 1]))

    def test_packed_fields_agree_with_the_library_at_every_length(self):
        for count in (0, 1, 15, 16, 31, 32, 5000):
            values = np.arange(count) * 3.0
            feedback = common_pb2.Feedback(played={"arms": range(count)}, states=[300] * count)
            _packed.extend(feedback, 3, values)
            feedback.MergeFromString(self.unknown)
            self.assertEqual(feedback.outcomes[:], values.tolist())
            self.assertEqual(_packed.read(feedback, 3, _packed.DOUBLE).tolist(), values.tolist())
