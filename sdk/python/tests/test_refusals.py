"""Environments that refuse plays, and worlds that the host solves."""

import contextlib

import numpy as np
from support import Case

import cobrah
from cobrah import gym
from cobrah._environment_stream import EnvironmentStream
from cobrah.v1 import common_pb2
from cobrah.v1 import environment_pb2 as pb

ACTIONS = [cobrah.REST, cobrah.Action("text", 1), cobrah.Action("call", 3)]
STILL = cobrah.Chain([[0] * 5] * 3, [np.eye(5)] * 3)


def world(step, **fields):
    """Return a world of five arms, each in the state of its number. ``step`` gets the episode and the chosen arms."""

    class Arms:
        def __init__(self, episode):
            self.episode = episode

        def known(self):
            return cobrah.Knowledge()

        def chains(self):
            return [STILL] * 5

        def states(self):
            return range(5)

        def step(self, t, chosen):
            paid = step(self.episode, chosen)
            cost = sum(ACTIONS[self.episode.action(arm)].cost for arm in range(5))
            return cobrah.Result(paid, cost, cost)

    return cobrah.World(5, Arms, states=5, actions=ACTIONS, **fields)


def respond(step, **fields):
    """Return the response to a round in which runs of the seeds 0 and 1 both call arms 0 and 1, and text arm 3."""
    stream = EnvironmentStream(lambda options: world(step, **fields))
    stream.start(pb.EnvironmentStart(budget=7, horizon=2, seeds=[0, 1]))
    chosen = common_pb2.ArmSets(sizes=[3, 3], arms=[0, 1, 3] * 2, actions=[2, 2, 1] * 2)
    return stream.step(pb.Step(round=1, played=chosen))


def refusing(arms, outcomes=()):
    def step(episode, chosen):
        episode.refuse(arms)
        return outcomes

    return step


class RefusalTest(Case):
    def test_the_feedback_is_of_what_was_played(self):
        def removing(episode, chosen):
            episode.refuse([1])
            chosen.remove(1)
            return [10 + arm for arm in chosen]

        forms = [[10, 13], [10, None, 13], [10, 11, 12, 13, 14], {0: 10, 3: 13}, {0: 10, 1: 0, 3: 13}]
        for step in [removing, *(refusing(np.array([1]), outcomes) for outcomes in forms)]:
            response = respond(step)
            self.assertEqual(response.refused, common_pb2.ArmSets(sizes=[1, 1], arms=[1, 1]))
            self.assertEqual(response.rewards, [4, 4])
            self.assertEqual(response.feedback, common_pb2.Feedback(
                played=common_pb2.ArmSets(sizes=[2, 2], arms=[0, 3] * 2, actions=[2, 1] * 2),
                observed=common_pb2.ArmSets(sizes=[2, 2], arms=[0, 3] * 2),
                outcomes=[10, 13] * 2,
                states=[0, 3] * 2,
            ))

    def test_full_feedback_shows_a_refused_arm_unless_that_takes_a_guess(self):
        for outcomes in ([10, 11, 12, 13, 14], {arm: 10 + arm for arm in range(5)}):
            self.assertEqual(respond(refusing([1], outcomes), full_feedback=True).feedback.outcomes[1], 11)
        self.assertRaisesRegex(ValueError, "3 outcomes", respond, refusing([1], [10, 0, 13]), full_feedback=True)

    def test_any_call_gives_each_run_a_set(self):
        def second_run_twice(episode, chosen):
            if episode.seed == 1:
                episode.refuse([3])
                episode.refuse({0, 3})
            return []

        self.assertFalse(respond(lambda episode, chosen: []).HasField("refused"))
        self.assertEqual(respond(refusing([])).refused, common_pb2.ArmSets(sizes=[0, 0]))
        self.assertEqual(respond(second_run_twice).refused, common_pb2.ArmSets(sizes=[0, 2], arms=[0, 3]))

    def test_wrong_refusals(self):
        for arms, cause in [([2], "arm 2 .* not chosen"), ([9], "not chosen"), (1, "list of arms"), ({1: 0}, "list"),
                            ([True, False, False], "numbers of arms"), ([1.0], "numbers of arms")]:
            self.assertRaisesRegex((TypeError, ValueError), cause, respond, refusing(arms))
        episodes = []
        respond(lambda episode, chosen: episodes.append(episode) or [])
        self.assertRaisesRegex(RuntimeError, "only during a step", episodes[0].refuse, [])

    def test_an_episode_made_by_hand_takes_refusals(self):
        episode = cobrah.Episode(budget=1, horizon=1)
        episode.refuse([0])
        self.assertEqual(episode.action(0), 0)

    def test_an_agent_sees_what_was_played(self):
        def no_calls(episode, chosen):
            episode.refuse(arm for arm in chosen if episode.action(arm) == 2)
            return [1] * len(chosen)

        with contextlib.closing(gym.Env(lambda options: world(no_calls), 7, 2)) as env:
            env.reset()
            seen, _, _, _, info = env.step([[0, 0, 0, 1, 0], [1, 1, 0, 0, 0]])
            self.assertEqual((info["played"], info["actions"], info["cost"]), ([3], [1], 1))
            self.assertEqual(seen["rested"].tolist(), [1, 1, 1, 0, 1])
            for key in ("action", "observed", "outcome"):
                self.assertEqual(seen[key].tolist(), [0, 0, 0, 1, 0])
            self.assertEqual(env.step([[1, 0, 0, 0, 0], [0] * 5])[4]["played"], [0])

    def test_the_host_solves_a_world_and_a_training_is_told_of_refusals(self):
        def no_arm_0(episode, chosen):
            episode.refuse({0}.intersection(chosen))
            return [0] * 5

        def train(training):
            env = training.env()
            self.assertIsNone(env.reset()[1]["chains"][0].transitions)
            return bytes(env.step([1, 1, 0, 0, 0])[4]["played"])

        def load(trained):
            self.assertEqual(trained, bytes([1]))
            return lambda seen: [1, 1, 0, 0, 0]

        solved = world(no_arm_0, model="markov-hidden", objective="total", host_solves=True)
        entry = {"use": gym.policy(train=train, load=load), "train": {"rounds": 1}, "action": "text"}
        summary = self.play(entry, environments=[lambda options: solved], bound=True).summary
        self.assertEqual(summary.refused[0], 0.5)
        self.assertAlmostEqual(summary.bound[0], 0, places=5)  # no chain pays

    def test_a_world_that_the_host_solves_hides_its_transitions_in_process_too(self):
        for model, is_hidden in [("markov", False), ("markov-hidden", True)]:
            solved = world(refusing([]), model=model, objective="total", host_solves=True)
            with contextlib.closing(gym.Env(lambda options: solved, 7, 2)) as env:
                self.assertEqual(env.reset()[1]["chains"][0].transitions is None, is_hidden)
