"""cobrah.gym under Gymnasium's own checks and wrappers. host/e2e runs this file with a Python that has Gymnasium."""

import os
import sys
import unittest
import warnings
from functools import partial

import gymnasium
import numpy as np
from gymnasium.utils.env_checker import check_env, data_equivalence
from gymnasium.vector import AutoresetMode, SyncVectorEnv
from gymnasium.wrappers import vector as wrappers

from cobrah import gym

WALKERS = [sys.executable, os.path.join(os.path.dirname(__file__), "../examples/walkers.py")]
PROBLEMS = [
    {"name": "rogue", "arms": 12},
    {"name": "markov", "arms": 12, "observe": "played"},
    {"name": "markov", "arms": 12, "problem": "two-process"},
    {"name": WALKERS, "people": 12},
]
SIZES = {"budget": 4, "horizon": 3}


class GymnasiumTest(unittest.TestCase):
    def open(self, env):
        self.addCleanup(env.close)
        return env

    def test_an_env_passes_the_checker(self):
        for problem in PROBLEMS:
            check_env(self.open(gym.Env(**problem, **SIZES)), skip_render_check=True)

    def test_a_vector_env_is_what_gymnasium_makes_of_envs(self):
        """Gymnasium has no checker for vector environments, and holds its own to SyncVectorEnv."""
        for problem in PROBLEMS:
            ours = self.open(gym.VectorEnv(2, **problem, **SIZES))
            theirs = self.open(SyncVectorEnv([partial(gym.Env, **problem, **SIZES)] * 2))
            for name in ("action_space", "observation_space", "single_action_space", "single_observation_space"):
                self.assertEqual(getattr(ours, name), getattr(theirs, name))
            self.assertIs(ours.metadata["autoreset_mode"], AutoresetMode.NEXT_STEP)

            self.assert_same(ours.reset(seed=3), theirs.reset(seed=3))
            ours.action_space.seed(1)
            for _ in range(9):
                actions = ours.action_space.sample()
                stepped = ours.step(actions)
                self.assertIn(stepped[0], ours.observation_space)
                self.assert_same(stepped, theirs.step(actions))

    def assert_same(self, ours, theirs):
        for run, chains in enumerate(ours[-1].get("chains", ())):
            ours[-1]["chains"][run] = list(chains)
        self.assertTrue(data_equivalence(dict(ours[0]), dict(theirs[0]), exact=True))
        self.assertTrue(data_equivalence(ours[1:], theirs[1:], exact=True), (ours, theirs))

    def test_make_vec_takes_wrappers(self):
        made = self.open(gymnasium.make_vec(
            "cobrah/markov-v0", 3, wrappers=[gymnasium.wrappers.FlattenObservation], arms=12, **SIZES
        ))
        self.assertEqual(made.reset(seed=1)[0].shape[0], 3)

    def test_the_vector_wrappers(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            made = self.open(gym.VectorEnv(3, "markov", arms=12, **SIZES))
        flat = wrappers.NormalizeObservation(wrappers.FlattenObservation(wrappers.ClipAction(made)))
        envs = wrappers.DictInfoToList(wrappers.RecordEpisodeStatistics(flat))
        envs.reset(seed=1)
        for _episode in range(2):
            steps = [envs.step(np.ones((3, 12))) for _ in range(4)]
            last_infos = steps[2][4]
            self.assertEqual([info["episode"]["r"] for info in last_infos], sum(step[1] for step in steps).tolist())
            self.assertEqual((last_infos[2]["episode"]["l"], last_infos[2]["played"]), (3, [0, 1, 2, 3]))
        envs.close()
        self.assertTrue(made.closed)


if __name__ == "__main__":
    unittest.main()
