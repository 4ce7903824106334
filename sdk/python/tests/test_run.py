"""cobrah.run, batch policies and the model helpers, through the real host. host/e2e runs these."""

import bdb
import contextlib
import io
import multiprocessing
import os
import sys
import tempfile
import threading
import unittest
from unittest import mock

import numpy as np

import cobrah

sys.path.append(os.path.join(os.path.dirname(__file__), "../examples"))


class Case(unittest.TestCase):
    def setUp(self):
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        self.out = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(contextlib.redirect_stderr(io.StringIO()))

    def play(self, *policies, environments=({"use": "rogue", "with": {"arms": 12}},), workers=None, **more):
        sizes = {"horizon": 25, "budget": 3, "replications": 3, "bound": False, **more}
        return cobrah.run({**sizes, "environments": environments, "policies": policies}, self.out, workers=workers)

    def rewards(self, results, policy):
        return results.replications.query("policy == @policy").mean_reward.tolist()


class First:
    def __init__(self, run):
        self.run = run

    def select(self, t):
        return [self.run.options.get("arm", 0)]

    def observe(self, finished):
        pass


class RunTest(Case):
    def test_a_class_is_a_policy_and_is_never_served_old_results(self):
        results = self.play("none", First, {"use": First, "name": "=swept", "sweep": {"arm": np.arange(2)}})
        self.assertEqual(results.summary.policy.tolist(), ["none", "First", "=swept (arm=0)", "=swept (arm=1)"])
        self.assertEqual(self.rewards(results, "First"), self.rewards(results, "=swept (arm=0)"))
        self.assertIn("<td>1</td>", results._repr_html_())
        self.assertIn("reward a round", repr(results))
        with mock.patch.object(First, "select", lambda self, t: [1]):
            self.assertEqual(self.rewards(self.play(First), "First"), self.rewards(results, "=swept (arm=1)"))

    def test_a_breakpoint_stops_on_the_callers_thread_and_can_quit(self):
        threads = set()

        class Stops(First):
            def select(self, t):
                threads.add(threading.current_thread())
                breakpoint()

        with mock.patch("sys.stdin", io.StringIO("p 6 * 7 + t\nq\n")), mock.patch("sys.stdout", io.StringIO()) as out:
            with self.assertRaises(bdb.BdbQuit):
                self.play(Stops)
        self.assertEqual(threads, {threading.current_thread()})
        self.assertIn("43", out.getvalue())
        self.assertEqual(self.play(First).summary.failed[0], 0)

    def test_errors_reach_the_caller(self):
        class Breaks(First):
            def select(self, t):
                return [1 // (t - 4) % 2]

        with self.assertRaises(cobrah.RunError) as caught:
            self.play(Breaks, "random")
        self.assertIsInstance(caught.exception.__cause__, ZeroDivisionError)
        self.assertEqual(caught.exception.results.summary.failed.tolist(), [3, 0])
        with self.assertRaisesRegex(ValueError, '^unknown policy "cubc"; did you mean "cucb"'):
            self.play("cubc")

    def test_a_global_generator_is_noticed(self):
        class Global(First):
            def select(self, t):
                return [np.random.randint(12)]

        class Own(First):
            def select(self, t):
                return [self.run.np_random.integers(12)]

        text = repr(self.play(Global, Own))
        self.assertIn("Global is not repeatable", text)
        self.assertNotIn("Own is not", text)


class BatchTest(Case):
    worlds = [{"use": "enrollment", "with": {"arms": 12}}, {"use": "markov", "with": {"arms": 12}},
              {"use": "markov", "name": "played", "with": {"arms": 12, "observe": "played"}}]

    def test_cucb_chooses_as_the_go_plugin(self):
        from cucb_batch import CUCB
        options = {"ties": "first", "skip_enrolled": True}
        results = self.play({"use": CUCB, "with": options}, {"use": "cucb", "with": options}, environments=self.worlds)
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
        from cobrah.batch import Batch
        batch = Batch([cobrah.Run(6, 3, 1, seed=seed * 2**50) for seed in range(4000)])
        shares = batch.top(np.broadcast_to([1, 1, 2, 1, 1, -np.inf], batch.shape)).mean(axis=0)
        np.testing.assert_allclose(shares, [0.5, 0.5, 1, 0.5, 0.5, 0], atol=0.03)

    def test_top_is_a_stable_sort_of_those_who_can_be_played(self):
        from cobrah.batch import Batch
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
        results = self.play(*both, environments=self.worlds[1:])
        self.assertEqual(repr(results).count("Identical choices in every run"), 2)


class ModelTest(Case):
    def test_the_helpers_foretell_the_hosts_expected_rewards(self):
        from cobrah.gym import Env
        path = os.path.join(os.path.dirname(__file__), "../../../testdata/cases/slow-100.csv")
        truth = np.genfromtxt(path, delimiter=",", names=True)
        with contextlib.closing(Env("rogue", 20, 10, file=path, steepness=3)) as env:
            known = env.reset()[1]["known"]
            arms, one, state = cobrah.RogueArm.arrays(known), cobrah.RogueArm.each(known)[7], (truth["b0"], truth["a0"])
            for t in range(10):
                played, means = np.arange(100) % 7 == t % 3, arms.mean(truth["theta"], state)
                self.assertAlmostEqual(env.step(played)[4]["expected_reward"], means[played].sum())
                own, state = (float(state[0][7]), float(state[1][7])), arms.next(state, played)
                self.assertAlmostEqual(one.mean(float(truth["theta"][7]), own), means[7])
                self.assertEqual(one.next(own, bool(played[7])), (state[0][7], state[1][7]))

    def test_a_chain_moves_states_and_beliefs(self):
        chain = cobrah.Chain([[0, 1], [0, 2]], [[[0.8, 0.2], [0.4, 0.6]], [[0.5, 0.5], [0.1, 0.9]]])
        self.assertEqual(chain.next(np.int64(1), True), [0.1, 0.9])
        np.testing.assert_allclose(chain.next([0.5, 0.5], False), [0.5, 0.5] @ chain.matrices()[1][0])
        self.assertEqual((chain.mean(1, True), chain.mean([0.75, 0.25], False)), (2, 0.25))
        with self.assertRaisesRegex(ValueError, "hidden"):
            cobrah.Chain(chain.rewards).next(0, True)


class GymTest(Case):
    def test_an_agent_earns_in_training_what_it_does_in_the_benchmark(self):
        from cobrah import gym

        def act(seen):
            return seen["rested"] + 3 * seen["outcome"] - 2 * seen["observed"] - 2 * seen.get("state", 0) + seen["time"]

        for world in [{"use": "rogue", "with": {"arms": 12}}, {"use": "bernoulli", "with": {}}, *BatchTest.worlds]:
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
        from cobrah.gym import Env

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
        from cobrah.gym import Env
        with contextlib.closing(Env("rogue", 2, 5, arms=4)) as env:
            drawn = [env.reset(seed=seed)[1]["known"] for seed in (1, None, 1, None)]
            self.assertTrue(drawn[0] == drawn[2] != drawn[1] == drawn[3])
            self.assertEqual(env.step([1, 0, 1, 1])[4]["played"], [0, 2])
            self.assertRaises(ValueError, env.step, [1, 0])
        for name, options, cause in [("rouge", {}, "rogue"), ("rogue", {"arm": 3}, "arms"),
                                     ("rogue", {"steepness": 99}, "at most"), ("rogue", {"file": "no.csv"}, "no.csv")]:
            self.assertRaisesRegex(ValueError, cause, Env, name, 2, 5, **options)
