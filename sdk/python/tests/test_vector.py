"""cobrah.gym.VectorEnv, without Gymnasium. with_gymnasium.py has the tests that need it."""

import contextlib
import unittest

import numpy as np
from test_refusals import refusing, world

import contacts
import walkers
from cobrah import _packed, gym
from cobrah.v1 import common_pb2

HORIZON = 4


def no_calls(episode, chosen):
    episode.refuse([arm for arm in chosen if episode.action(arm) == 2 and episode.luck(arm, 1) < 0.5])
    return [1] * len(chosen)


PROBLEMS = [
    ("rogue", 3, {"arms": 12}),
    ("enrollment", 3, {"arms": 12}),
    ("markov", 150, {"arms": 300}),  # so that a set's size takes two bytes
    ("markov", 3, {"arms": 12, "observe": "played"}),
    ("markov", 6, {"arms": 12, "problem": "two-process"}),
    (walkers.open_world, 3, {"people": 12}),
    (contacts.open_world, 7, {"people": 6}),
    (lambda options: world(no_calls), 7, {}),
]


def scores(rng, env, runs):
    """Return an action for each run. It has many ties, and in some runs too few scores above 0 for the budget."""
    kinds = len(env.actions) - 1
    shape = (env.arms,) if kinds == 1 else (kinds, env.arms)
    return np.array([rng.integers(-rng.integers(1, 20), 3, shape) for _ in range(runs)])


class VectorTest(unittest.TestCase):
    def open(self, env):
        self.addCleanup(env.close)
        return env

    def assert_row_is(self, run, observations, infos, observation, info):
        self.assertEqual(list(observations), list(observation))
        for key, value in observation.items():
            np.testing.assert_array_equal(observations[key][run], value, key)
            self.assertEqual((observations[key].dtype, observations[key].shape[1:]), (value.dtype, value.shape))
        self.assertEqual({key: values[run] for key, values in infos.items()}, {
            **info, **{"_" + key: True for key in info}
        })

    def test_each_run_is_the_env_with_its_seed(self):
        rng = np.random.default_rng(0)
        for name, budget, options in PROBLEMS:
            vector = self.open(gym.VectorEnv(3, name, budget, HORIZON, **options))
            envs = [self.open(gym.Env(name, budget, HORIZON, **options)) for _ in range(3)]
            observations, infos = vector.reset(seed=5)
            for run, env in enumerate(envs):
                self.assert_row_is(run, observations, infos, *env.reset(seed=5 + run))

            for step in range(1, 2 * HORIZON + 2):  # two episodes, and the step between them that resets
                actions = scores(rng, vector, 3)
                observations, *numbers, infos = vector.step(actions)
                for run, env in enumerate(envs):
                    if step == HORIZON + 1:
                        observation, info = env.reset()
                        own_numbers = [0, False, False]
                    else:
                        observation, *own_numbers, info = env.step(actions[run])
                    self.assert_row_is(run, observations, infos, observation, info)
                    self.assertEqual([column[run] for column in numbers], own_numbers)

    def test_seeds_and_options_may_be_given_for_each_run(self):
        vector = self.open(gym.VectorEnv(2, "rogue", 2, 5, arms=4))
        env = self.open(gym.Env("rogue", 2, 5, arms=4))
        self.assertEqual(vector.reset(seed=[9, 3])[1]["known"][1], env.reset(seed=3)[1]["known"])
        self.assertEqual(
            vector.reset(options={"seed": 7, "replication": [1, 4]})[1]["known"][1],
            env.reset(options={"seed": 7, "replication": 4})[1]["known"],
        )
        self.assertNotEqual(*vector.reset()[1]["known"])

    def test_wrong_input(self):
        self.assertRaisesRegex(ValueError, "at least 1", gym.VectorEnv, 0, "rogue", 2, 5)
        vector = self.open(gym.VectorEnv(2, "rogue", 2, 5, arms=4))
        self.assertRaisesRegex(RuntimeError, "call reset", vector.step, np.ones((2, 4)))
        self.assertRaisesRegex(ValueError, "3 values, but there are 2 runs", vector.reset, seed=[1, 2, 3])
        self.assertRaisesRegex(ValueError, "lock step", vector.reset, options={"reset_mask": np.array([True, False])})
        vector.reset()
        for actions in (np.ones(4), np.ones((4, 2)), np.full((2, 4), np.nan)):
            self.assertRaisesRegex(ValueError, "4 arms in each of the 2 runs", vector.step, actions)
        masked = np.ma.array(np.ones((2, 4)), mask=[[1, 0, 0, 0], [0, 1, 1, 1]])
        self.assertEqual(vector.step(masked)[4]["played"].tolist(), [[1, 2], [0]])

    def test_the_runs_of_a_world_in_this_process_are_each_checked(self):
        def second_pays_too_much(episode, chosen):
            episodes.append(episode)
            return refusing([], [len(episodes)])(episode, chosen)

        episodes = []
        vector = gym.VectorEnv(2, lambda options: world(second_pays_too_much, outcome_range=(0, 1)), 1, 5)
        with contextlib.closing(vector):
            vector.reset()
            self.assertRaisesRegex(ValueError, "is 2.0, which is outside", vector.step, np.ones((2, 2, 5)))

    def test_numbers_of_any_length_are_packed_as_protobuf_packs_them(self):
        for numbers in ([0, 127], [128, 0, 5, 2**14 - 1, 2**14, 2**32 - 1, 1]):
            message = common_pb2.ArmSets(sizes=numbers).SerializeToString()
            self.assertEqual(_packed.record(1, _packed.varints(numbers)), message)
            self.assertEqual(_packed.read_varints(_packed.records(message)[0][1]).tolist(), numbers)
