"""Policies that train first, through the real host."""

import os
import pickle

import numpy as np
from support import Case, First

import cobrah
import contacts
from cobrah import gym

MARKOV = [{"use": "markov", "with": {"arms": 12}}]


def trainer(function):
    """Return a policy that trains with a function, and the list in which its runs leave what that returned."""
    returned = []

    class Trainer(First):
        train = staticmethod(lambda training: pickle.dumps(function(training)))

        def __init__(self, run):
            super().__init__(run)
            returned.append(pickle.loads(run.trained))

    return Trainer, returned


def rewards_of(env, rounds, **arguments):
    seen, _info = env.reset(**arguments)
    return np.array([env.step(seen["rested"] + 1)[1] for _ in range(rounds)]).tolist()


class TrainingTest(Case):
    def train(self, function, rounds=100, environments=MARKOV, replications=1, **more):
        """Return what each replication's training returned."""
        policy, returned = trainer(function)
        entry = {"use": policy, "train": {"rounds": rounds}, **more}
        self.play(entry, environments=environments, replications=replications, workers=2)
        return returned

    def test_the_limit_is_shared_and_can_be_caught(self):
        def spend(training):
            single, vector = training.env(), training.vector_env(4)
            rewards_of(single, 3)
            vector.reset()
            try:
                while True:  # through the step that resets, after round 25
                    vector.step(np.ones((4, 12)))
            except cobrah.RoundsSpent:
                left = training.rounds_left
            info = single.step(np.ones(12))[4]
            self.assertRaises(cobrah.RoundsSpent, single.step, np.ones(12))
            return training.rounds, left, training.rounds_left, training.options["rate"], list(info)

        self.assertEqual(self.train(spend, 120, **{"with": {"rate": 0.5}})[0], (120, 1, 0, 0.5, ["played"]))

    def test_draws_follow_from_the_seed_and_differ_between_envs_and_replications(self):
        def draw(training):
            envs = [training.env(), training.env()]
            unseeded = [rewards_of(env, 10) for env in envs]
            by_run = np.transpose(rewards_of(training.vector_env(2), 10)).tolist()
            self.assertEqual(rewards_of(envs[0], 10, seed=4), rewards_of(envs[1], 10, seed=4))
            self.assertRaisesRegex(ValueError, "no options in a training", envs[0].reset, options={"replication": 1})
            return tuple(map(tuple, unseeded + by_run))

        first = set(self.train(draw, replications=2))
        self.assertEqual(len({rewards for drawn in first for rewards in drawn}), 8)
        self.assertEqual(set(self.train(draw, replications=2)), first)

    def test_the_places_of_closed_and_dropped_envs_are_taken_again(self):
        def open_many(training):
            envs = [training.env() for _ in range(64)]
            self.assertRaisesRegex(RuntimeError, "64 environments", training.env)
            envs[5].close()
            envs[6].reset(seed=1)
            for _ in range(3):
                training.env().reset(seed=2)
            return [envs[6].step(np.ones(12))[1] for _ in range(9)], rewards_of(envs[5], 9, seed=1)

        undisturbed, reopened = self.train(open_many)[0]
        self.assertEqual(undisturbed, reopened)

    def test_it_trains_on_an_environment_of_this_process_and_no_policy_cuts_in(self):
        at_work = []

        def alone(training):
            at_work.append(training.seed)
            rewards = rewards_of(training.env(), 25)
            self.assertEqual(at_work, [training.seed])
            at_work.clear()
            return sum(rewards)

        world = [{"use": contacts.open_world, "with": {"people": 6}}]
        self.assertGreater(min(self.train(alone, environments=world, replications=4, action="text")), 0)

    def test_a_failure_has_its_cause_and_spares_the_other_policies(self):
        for train, cause in [
            (lambda training: "weights", "must return bytes.*'weights'"),
            (lambda training: 1 / 0, "ZeroDivisionError"),
            (lambda training: rewards_of(training.env(), 6), "RoundsSpent: the step needs 1 of the training's 5"),
        ]:
            policy = type("Failing", (First,), {"train": staticmethod(train)})
            with self.assertRaises(cobrah.RunError) as caught:
                self.play({"use": policy, "train": {"rounds": 5}}, "random")
            self.assertRegex(self.messages.getvalue(), cause)
            self.assertIsNotNone(caught.exception.__cause__)
            self.assertEqual(len(self.rewards(caught.exception.results, "random")), 3)

    def test_a_method_of_instances_is_no_training(self):
        class Module(First):
            def train(self, mode=True):
                raise AssertionError

            def select(self, t):
                return [0] if self.run.trained is None else [-1]

        self.assertEqual(len(self.rewards(self.play(Module), "Module")), 3)
        self.assertRaisesRegex(ValueError, "train", self.play, {"use": Module, "train": {"rounds": 5}})

    def test_each_row_of_a_batch_has_its_own_bytes(self):
        seen = set()

        class Rows(cobrah.BatchPolicy):
            @classmethod
            def train(cls, training):
                training.warn("a doubt of the training")
                return b"%d" % training.seed

            def __init__(self, batch):
                self.batch = batch
                seen.update(batch.trained)

            def scores(self, t):
                return self.batch.random()

            def observe(self, finished):
                pass

        self.play({"use": Rows, "train": {"rounds": 1}})
        self.assertEqual(len(seen), 3)
        self.assertIn("a doubt of the training", self.messages.getvalue())

    def test_an_agent_is_loaded_from_its_bytes_under_its_own_budget_and_after_a_history(self):
        times = set()

        def load(trained):
            self.assertEqual(trained, bytes([2]))
            return lambda seen: times.add(round(25 * float(seen["time"][0]))) or seen["rested"] + 1

        agent = gym.policy(train=lambda training: bytes([training.env().budget]), load=load)
        self.play({"use": agent, "train": {"rounds": 1}, "budget": 2}, history={"rounds": 20, "policy": "random"})
        self.assertEqual(times, {20, 21, 22, 23, 24})
        self.assertRaises(cobrah.RunError, self.play, agent)
        self.assertIn("must be trained first", self.messages.getvalue())
        self.assertRaisesRegex(TypeError, "both train and load", gym.policy, load=load)

    def test_a_served_training_is_saved_until_a_file_that_it_read_changes(self):
        with open(os.path.join(self.out, "plugin.py"), "w") as file:
            file.write("""
import cobrah
class Reads:
    @staticmethod
    def train(training):
        print(training.env().reset(), file=open("trainings.log", "a"))
        return open("arm" + ".txt", "rb").read()
    def __init__(self, run): self.arm = int(run.trained)
    def select(self, t): return [self.arm]
    def observe(self, finished): pass
cobrah.serve_policy(Reads, name="reads")
""")
        printed = self.script("""
import sys, cobrah
entry = {"command": [sys.executable, "plugin.py"], "train": {"rounds": 1, "once": True}}
experiment = {"horizon": 5, "budget": 1, "replications": 1, "environments": "rogue", "policies": [entry]}
for arm in "001":
    open("arm.txt", "w").write(arm)
    results = cobrah.run(experiment, "out")
    print(results.summary.query("policy == 'reads'").mean_reward.item(), open("trainings.log").read().count("chains"))
""")
        first, resumed, changed = [line.split() for line in printed.splitlines()]
        self.assertEqual(first, resumed)
        self.assertNotEqual(first[0], changed[0])
        self.assertGreater(int(changed[1]), int(first[1]))
