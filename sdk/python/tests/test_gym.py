"""cobrah.gym, through the real host."""

import contextlib
import multiprocessing
import os
from unittest import mock

import numpy as np
import pandas as pd
from support import WORLDS, Case

import cobrah
from cobrah import gym
from cobrah._agent import Observer
from cobrah._pipe import Pipe
from cobrah.gym import Env


class GymTest(Case):
    def test_an_agent_earns_in_training_what_it_does_in_the_benchmark(self):
        def act(seen):
            return seen["rested"] + 3 * seen["outcome"] - 2 * seen["observed"] - 2 * seen.get("state", 0) + seen["time"]

        for world in [{"use": "rogue", "with": {"arms": 12}}, {"use": "bernoulli", "with": {}}, *WORLDS]:
            results = self.play(gym.policy(act), environments=[world], seed=-4)
            with contextlib.closing(gym.Env(world["use"], 3, 25, **world["with"])) as env:
                seen, total, over = env.reset(options={"seed": -4, "replication": 2})[0], 0, False
                while not over:
                    seen, reward, ended, over, _ = env.step(act(seen))
                    total += reward
                    self.assertFalse(ended)
                self.assertAlmostEqual(total / 25, results.replications.realised_reward[1])
                self.assertRaises(RuntimeError, env.step, act(seen))

    def test_it_works_after_a_fork(self):

        def episode():
            with contextlib.closing(Env("rogue", 2, 5, arms=4)) as env:
                env.reset()
                env.step([1, 0, 1, 1])

        episode()
        child = multiprocessing.get_context("fork").Process(target=episode, daemon=True)
        child.start()
        child.join(60)
        self.assertEqual(child.exitcode, 0)

    def test_seeds_and_wrong_input(self):
        with contextlib.closing(Env("rogue", 2, 5, arms=4)) as env:
            drawn = [env.reset(seed=seed)[1]["known"] for seed in (1, None, 1, None)]
            self.assertTrue(drawn[0] == drawn[2] != drawn[1] == drawn[3])
            self.assertEqual(env.step([1, 0, 1, 1])[4]["played"], [0, 2])
            self.assertRaises(ValueError, env.step, [1, 0])
        for name, options, cause in [("rouge", {}, "rogue"), ("rogue", {"arm": 3}, "arms"),
                                     ("rogue", {"steepness": 99}, "at most"), ("rogue", {"file": "no.csv"}, "no.csv")]:
            self.assertRaisesRegex(ValueError, cause, Env, name, 2, 5, **options)

    def open(self, name="rogue", **options):
        env = Env(name, 2, 5, **(options or {"arms": 4}))
        self.addCleanup(env.close)
        return env

    def test_reset_heeds_a_seed_wherever_it_is_given(self):
        env = self.open()

        def arms(**arguments):
            return env.reset(**arguments)[1]["known"]

        self.assertEqual(arms(seed=7, options={"replication": 3}), arms(options={"seed": 7, "replication": 3}))
        self.assertNotEqual(arms(seed=7, options={"replication": 3}), arms(options={"replication": 3}))
        self.assertEqual(arms(options={"seed": 2}), arms(options={"seed": 2.0, "replication": 1}))
        self.assertRaisesRegex(ValueError, "replicate", arms, options={"replicate": 3})
        self.assertRaisesRegex(ValueError, "whole", arms, options={"replication": 2.5})

    def test_an_action_is_read_by_its_labels_and_its_mask(self):
        env = self.open()
        env.reset()
        scores = {3: 9, 2: 8, 1: 1, 0: 2}
        for action in (scores, pd.Series(scores), np.ma.array([9, 9, 1, 1], mask=[1, 1, 0, 0])):
            self.assertEqual(env.step(action)[4]["played"], [2, 3])

    def test_an_agent_passes_over_those_who_are_away(self):
        run = cobrah.Run(3, 1, 5, unavailable=frozenset([0]))
        self.assertEqual(gym.policy(lambda seen: [3, 2, 1])(run).select(1), [1])

    def test_an_interrupt_ends_the_episode_and_no_later_one(self):
        env = self.open()

        def episode():
            env.reset(seed=1)
            return [env.step([1, 1, 0, 0])[4] for _ in range(5)]

        def interrupt_after(reads):
            real = Pipe._read
            left = iter(range(reads))

            def read(pipe, size):
                if next(left, None) is None:
                    raise KeyboardInterrupt
                return real(pipe, size)

            return mock.patch.object(Pipe, "_read", read)

        expected = episode()
        after_the_answer = mock.patch.object(Observer, "observe", side_effect=KeyboardInterrupt)
        for interrupt in (interrupt_after(0), interrupt_after(1), after_the_answer):
            env.reset(seed=2)
            with interrupt:
                self.assertRaises(KeyboardInterrupt, env.step, [0, 0, 1, 1])
            self.assertRaisesRegex(RuntimeError, "call reset", env.step, [0, 0, 1, 1])
            self.assertEqual(episode(), expected)

    def test_ctrl_c_does_not_reach_the_simulator(self):
        printed = self.script("""
import os, signal
from cobrah.gym import Env
os.setsid()
env = Env("rogue", 1, 200, arms=2)
env.reset()
signal.signal(signal.SIGINT, lambda *_: None)
for _ in range(200):
    os.killpg(0, signal.SIGINT)
    truncated = env.step([1, 0])[3]
print(truncated)
""")
        self.assertEqual(printed, "True\n")

    def test_a_fork_leaves_its_parents_episode_alone(self):
        env = self.open()
        env.reset(seed=1)
        expected = env.step([1, 1, 0, 0])[4]

        def in_child():
            self.assertRaisesRegex(RuntimeError, "call reset", env.step, [1, 1, 0, 0])
            env.reset(seed=2)
            env.step([1, 1, 0, 0])

        env.reset(seed=1)
        child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
        child.start()
        child.join(60)
        self.assertEqual(child.exitcode, 0)
        self.assertEqual(env.step([1, 1, 0, 0])[4], expected)

    def test_the_environments_warnings_are_passed_on(self):
        path = os.path.join(self.out, "arms.csv")
        with open(path, "w") as file:
            file.write("id,played,state,reward,to_0,counts\n")
            file.writelines(f"{arm},{played},0,{played},1,5\n" for arm in "ab" for played in (0, 1))
        with self.assertWarnsRegex(UserWarning, "counts"):
            self.open("markov", file=path)
