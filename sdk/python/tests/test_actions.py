"""Several kinds of play, through the real host."""

import contextlib
import sys

import numpy as np
from support import Case, Steady

import cobrah
import contacts
from cobrah import gym

CONTACTS = [{"use": contacts.open_world, "with": {"people": 6}}]
TEXT, CALL = contacts.ACTIONS[1:]


def choosing(choice, base=object):
    """Return a policy that makes the same choice in every round."""

    class Fixed(base):
        chooses_actions = True

        def __init__(self, run):
            pass

        def choose(self, t):
            return choice

        def observe(self, finished):
            pass

    return Fixed


class PaysItsAction(Steady):
    def __init__(self, episode):
        self.episode = episode

    def step(self, t, played):
        paid = [self.episode.action(arm) * 10**arm for arm in range(3)]
        return cobrah.Result(paid, sum(paid), sum(paid))

    def oracle(self, t):
        return {2: "call", 1: 0, 0: 1}


def pays_its_action(options):
    return cobrah.World(3, PaysItsAction, actions=contacts.ACTIONS)


class ActionsTest(Case):
    def test_an_environment_gets_the_action_of_each_arm(self):
        policies = [
            {"name": "plain", "use": choosing({2: "text", 0: "rest", 1: np.int64(2)})},
            {"name": "batch", "use": choosing(np.array([[2, 0, 1]]), cobrah.BatchPolicy)},
        ]
        results = self.play(*policies, environments=[pays_its_action], budget=4, horizon=2, replications=1)
        self.assertEqual(self.rewards(results, "plain") + self.rewards(results, "batch"), [120, 102])
        self.assertEqual(results.replications.query("policy == 'plain'").regret.tolist(), [2 * (201 - 120)])

    def test_a_policys_mistakes_are_named(self):
        unflagged = choosing({})
        unflagged.chooses_actions = False
        for policy, cause in [
            (choosing({0: "visit"}), r"no action 'visit'; the actions are 0 \(rest\), 1 \(text\), 2 \(call\)"),
            (choosing({0: -1}), "no action -1"),
            (choosing([0, 1]), "a dict from arm to action"),
            (choosing({0: 2, 1: 2}), "cost 6 .*the budget is 4"),
            (choosing(np.full((1, 6), 3), cobrah.BatchPolicy), "no action 3"),
            (choosing(np.ones((1, 6), bool), cobrah.BatchPolicy), "must return whole numbers"),
            ({"use": unflagged, "action": 1}, "needs chooses_actions=True"),
        ]:
            with self.assertRaises(cobrah.RunError) as raised:
                self.play(policy, environments=CONTACTS, budget=4, horizon=1, replications=1)
            self.assertRegex(f"{raised.exception} {self.messages.getvalue()}", cause)

    def test_a_worlds_mistakes_are_named(self):
        for actions, cause in [
            ([TEXT, CALL], "must start with cobrah.REST"),
            ({"text": 1}, "must be a list like"),
            ([cobrah.REST, cobrah.Action("text", 0.5)], "a whole number"),
            ([cobrah.REST, cobrah.Action("text", 0)], "the cost of text is 0"),
            ([cobrah.REST, TEXT, TEXT], "comes twice"),
        ]:
            def open_world(options):
                return cobrah.World(3, PaysItsAction, actions=actions)

            self.assertRaisesRegex(ValueError, cause, self.play, "none", environments=[open_world])
            self.assertRaisesRegex(ValueError, cause, gym.Env, open_world, 1, 1)


class GymTest(Case):
    def test_an_agent_earns_in_training_what_it_does_in_the_benchmark(self):
        def act(seen):
            return [seen["rested"] - seen["action"] + 0.5, 2 * seen["rested"] + 5 * seen["outcome"]]

        results = self.play(gym.policy(act, chooses_actions=True), environments=CONTACTS, budget=7, replications=1)
        for source in (contacts.open_world, [sys.executable, contacts.__file__]):
            with contextlib.closing(gym.Env(source, 7, 25, people=6)) as env:
                seen = env.reset(options={"replication": 1})[0]
                total = 0
                kinds = set()
                for _ in range(25):
                    seen, reward, _, _, info = env.step(act(seen))
                    total += reward
                    kinds.update(info["actions"])
            self.assertAlmostEqual(total / 25, results.replications.realised_reward[0])
            self.assertEqual(kinds, {1, 2})

    def test_an_action_that_asks_for_too_much_gets_the_best_that_the_budget_buys(self):
        env = gym.Env(pays_its_action, 4, 5)
        env.reset()
        seen, reward, _, _, info = env.step([[0, 0.2, 0.1], [0.8, 0.8, 0.9]])
        self.assertEqual((reward, info["played"], info["actions"], info["cost"]), (210, [1, 2], [1, 2], 4))
        self.assertEqual(seen["action"].tolist(), [0, 1, 2])
        self.assertRaisesRegex(ValueError, "2 kinds of play and the 3 arms", env.step, [1, 1, 1])
        self.assertRaisesRegex(ValueError, "from 1 to 9", gym.Env, pays_its_action, 10, 5)
