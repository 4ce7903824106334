"""Features, context and absences on their way from an environment to a policy, and to Gymnasium."""

import os
import sys
from unittest import mock

import numpy as np
from support import Case, First, Steady

import cobrah
import walkers
from cobrah import _messages, gym
from cobrah._batch_stream import BatchStream
from cobrah._factory import Factory
from cobrah._policy_stream import PolicyStream
from cobrah.v1 import policy_pb2


class Days:
    """Its context is the round, and it has no oracle."""

    def __init__(self, episode):
        pass

    def known(self):
        return cobrah.Knowledge()

    def features(self):
        return {"b": [1, 2, 3, 4], "a": np.arange(4) > 1}

    def context(self, t):
        assert 1 <= t <= 25
        return {"round": t}

    def unavailable(self, t):
        return [t % 4]

    def step(self, t, played):
        assert t % 4 not in played
        return cobrah.Result(np.full(4, t), len(played), len(played))


def days(options, kind=Days):
    return cobrah.World(4, kind, outcome_range=(0, 25))


def world_of(kind):
    return lambda options: days(options, kind)


class SideTest(Case):
    def test_a_policy_is_told_each_thing_in_its_round(self):
        class Told:
            def __init__(self, run):
                self.run = run
                assert list(run.features.items()) == [("a", [0, 0, 1, 1]), ("b", [1, 2, 3, 4])]
                assert run.outcome_range == (0, 25) and run.context == {}

            def select(self, t):
                assert self.run.context == {"round": [t] * 4} and self.run.unavailable == {t % 4}
                return self.run.top([1] * 4)

            def observe(self, finished):
                assert self.run.context == {"round": [finished.t] * 4}
                assert [outcome.value for outcome in finished.outcomes] == [finished.t] * 3

        results = self.play(Told, environments=[days])
        self.assertEqual(self.rewards(results, "Told"), [3, 3, 3])
        self.assertTrue(results.summary.filter(like="regret").isna().all(axis=None))

    def test_a_past_round_is_observed_with_its_own_context(self):
        class Plain:
            def __init__(self, run):
                self.run = run
                run.warn("at the start")

            def observe(self, finished):
                self.run.warn(f"{finished.t}: {np.ravel(self.run.context['day']).tolist()}")

        class Batched(Plain, cobrah.BatchPolicy):
            pass

        for stream in (PolicyStream(Factory(Plain)), BatchStream(Factory(Batched))):
            responses = [stream.answer(policy_pb2.PlayRequest(start={"setting": {"arms": 2}, "runs": [{}]}))]
            for t in (1, 2, 3):
                feedback = {"played": {"sizes": [0]}} if t > 1 else None
                request = policy_pb2.PlayRequest(turn={"round": t, "observe_only": True, "feedback": feedback})
                _messages.add_columns(request.turn.contexts.add().columns, {"day": [10 * t]})
                responses.append(stream.answer(request))
            said = [[warning.message for warning in response.warnings] for response in responses]
            self.assertEqual(said, [["at the start"], [], ["1: [10.0, 10.0]"], ["2: [20.0, 20.0]"]])

    def test_members_that_only_share_a_name_stay_the_authors_own(self):
        class Private(Steady):
            context = [1, 2]

            def features(self, arm):
                raise AssertionError

        class Blind(First):
            def select(self, t):
                assert not self.run.features and not self.run.context
                return [0]

        with self.assertWarnsRegex(UserWarning, r"not told Private.features: it is no method features\(self\)"):
            self.play(Blind, environments=[world_of(lambda episode: Private())])

    def test_outcomes_by_position_need_the_order_that_was_given(self):
        class Shuffling(Days):
            def step(self, t, played):
                played.reverse()
                return cobrah.Result(played, 0, 0)

        with self.assertRaises(cobrah.RunError) as caught:
            self.play("random", environments=[world_of(Shuffling)])
        self.assertIn("step changed the list of played arms", str(caught.exception.__cause__))

    def test_markov_arms_without_states_get_a_warning(self):
        self.play("random", environments=[lambda options: cobrah.World(4, Days, model="markov")])
        self.assertIn("has no `states`", self.messages.getvalue())

    def test_a_wrong_range_is_wrong_input(self):
        with self.assertRaisesRegex(ValueError, "outcome_range is 5"):
            self.play("random", environments=[lambda options: cobrah.World(4, Days, outcome_range=5)])


class GymSideTest(Case):
    def open(self, source, **options):
        env = gym.Env(source, 3, 25, **options)
        self.addCleanup(env.close)
        return env

    def episode(self, env, act):
        """Return the observations at which an agent acts in replication 1."""
        seen = [env.reset(options={"replication": 1})[0]]
        for _ in range(25):
            observation, _reward, _ended, _over, info = env.step(act(seen[-1]))
            self.assertTrue(seen[-1]["available"][info["played"]].all())
            seen.append(observation)
        self.assertEqual(seen[-1].keys(), seen[0].keys())
        return seen[:-1]

    def test_an_agent_sees_in_a_benchmark_what_it_saw_in_training(self):
        command = [sys.executable, walkers.__file__]
        for source, entry, options in [
            (walkers.open_world, {"use": walkers.open_world}, {"people": 8}),
            (command, {"command": command}, {"people": 8}),
            ("habits", {"use": "habits"}, {"problem": "weekly", "absence": 0.2}),
        ]:
            trained = self.episode(self.open(source, **options), lambda seen: seen["rested"] + 1)
            benchmarked = []

            def act(seen):
                benchmarked.append(seen)
                return seen["rested"] + 1

            self.play(gym.policy(act), environments=[{**entry, "with": options}], replications=1)
            np.testing.assert_equal(benchmarked[:25], trained)
            self.assertIn("context", trained[0])
            self.assertFalse(all(seen["available"].all() for seen in trained))

    def test_columns_are_in_the_order_of_their_names(self):
        env = self.open(days)
        seen = self.episode(env, lambda seen: np.ones(4))[1]
        self.assertEqual((env.feature_names, env.context_names), (["a", "b"], ["round"]))
        self.assertEqual(seen["features"].tolist(), [[0, 1], [0, 2], [1, 3], [1, 4]])
        self.assertEqual(seen["context"].tolist(), [[2]] * 4)
        self.assertEqual(seen["available"].tolist(), [1, 1, 0, 1])
        self.assertEqual(env.reset()[1]["outcome_range"], (0, 25))

    def test_other_problems_keep_their_keys(self):
        self.assertEqual(set(self.open("rogue").reset()[0]), {"observed", "outcome", "rested", "time"})

    def test_a_plugin_lasts_for_more_episodes_than_it_has_threads(self):
        program = os.path.join(self.out, "cobrah-environment-mine")
        with open(program, "w") as file:
            file.write(f'#!/bin/sh\nexec "{sys.executable}" "{walkers.__file__}"\n')
        os.chmod(program, 0o700)
        with mock.patch.dict(os.environ, COBRAH_PLUGIN_PATH=self.out):
            env = self.open("mine", people=3)
        ages = {env.reset()[0]["features"][0, 0] for _ in range(300)}
        self.assertGreater(len(ages), 290)

    def test_wrong_input_and_wrong_environments(self):
        self.assertRaisesRegex(ValueError, 'did you mean "people"', self.open, walkers.open_world, peple=3)
        self.assertRaisesRegex(ValueError, "cannot run ./none", self.open, ["./none"])
        self.assertRaisesRegex(ValueError, "broken", self.open, ["sh", "-c", "echo broken >&2"])
        self.assertRaisesRegex(TypeError, "no environment", self.open, days({}))
        for outcomes, cause in [({0: 26}, "outside outcome_range"), ({0: np.nan}, "is nan"), ({3: 1}, "not played")]:
            env = self.open(days)
            env.reset()
            with mock.patch.object(Days, "step", return_value=cobrah.Result(outcomes, 0, 0)):
                self.assertRaisesRegex(ValueError, cause, env.step, [1, 0, 0, 0])
