"""A policy that trains first, on Markov arms that all move alike. pooled.yaml runs it."""

import io

import numpy as np
from numpy.typing import NDArray

import cobrah

Numbers = NDArray[np.float64]

DISCOUNT = 0.99  # so that a reward some hundred rounds away still counts
SWEEPS = 500  # of value iteration, after which what is left weighs less than 1%
ROUNDS_PER_FIT = 25  # a fit takes far longer than a round


def gains_by_state(counts: Numbers, rewards: Numbers) -> Numbers:
    """Return Q(play, s) − Q(rest, s), where Q(a, s) = r(a, s) + γ Σ P(s′ | a, s) max Q(·, s′).

    P is the counts by action, state and next state, with one more move spread over all next states. So an action that
    is untried seems to lead anywhere, the best states included, and gets tried.
    """
    states = counts.shape[-1]
    chances = (counts + 1 / states) / (counts.sum(axis=-1, keepdims=True) + 1)
    q = rewards
    for _ in range(SWEEPS):
        q = rewards + DISCOUNT * chances @ q.max(axis=0)
    gains: Numbers = q[1] - q[0]
    return gains


class Pooled:
    """Counts the moves of all arms together, and plays those in the states where a play gains most."""

    @staticmethod
    def train(training: cobrah.Training) -> bytes:
        env = training.env()
        seen, info = env.reset()
        rewards = np.array(info["chains"][0].rewards)  # by action, then state
        counts = np.zeros((*rewards.shape, rewards.shape[1]))
        for spent in range(training.rounds):
            if spent % ROUNDS_PER_FIT == 0:
                gains = gains_by_state(counts, rewards)
            before = seen["state"]
            seen, _reward, _terminated, truncated, info = env.step(gains[before])
            actions = np.zeros(env.arms, int)
            actions[info["played"]] = 1
            np.add.at(counts, (actions, before, seen["state"]), 1)
            if truncated:
                seen, _info = env.reset()

        file = io.BytesIO()
        np.save(file, gains_by_state(counts, rewards))
        return file.getvalue()

    def __init__(self, run: cobrah.Run) -> None:
        if run.trained is None:
            raise ValueError("this policy must be trained: give its entry `train: {rounds: 2500}`")
        self.run = run
        gains = np.load(io.BytesIO(run.trained))
        self.scores_by_state = np.where(gains > 0, gains, -np.inf)  # top never plays an arm that scores -inf

    def select(self, t: int) -> list[int]:
        return self.run.top(self.scores_by_state[self.run.states].tolist())

    def observe(self, finished: cobrah.Round) -> None:
        pass


if __name__ == "__main__":
    cobrah.serve_policy(
        Pooled, name="pooled", version="0.1.0", models=["markov", "markov-hidden"], needs_full_feedback=True
    )
