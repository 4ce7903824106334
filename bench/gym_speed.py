#!/usr/bin/python3
"""Steps a CPU second of cobrah.gym, host included, against bare NumPy. It prints the best of three tries.

The problem has 100 two-state arms, 20 plays, and episodes of 200 rounds.
"""
import resource
from typing import Any

import numpy as np

from cobrah import gym

ARMS = 100
BUDGET = 20
HORIZON = 200
TRIES = 3


def cpu_seconds() -> float:
    """Return the time of this process, and of those children that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def bare(runs: int, episodes: int) -> float:
    rng = np.random.default_rng(0)
    start = cpu_seconds()
    run, arm = np.indices((runs, ARMS))
    for _ in range(episodes):
        chances = rng.random((runs, ARMS, 2, 2))
        state = np.zeros((runs, ARMS), int)
        for _ in range(HORIZON):
            played = np.zeros((runs, ARMS), int)
            np.put_along_axis(played, np.argpartition(state, BUDGET, axis=1)[:, :BUDGET], 1, axis=1)
            state.sum(axis=1)  # the reward
            state = (rng.random((runs, ARMS)) < chances[run, arm, played, state]).astype(int)
    return runs * episodes * HORIZON / (cpu_seconds() - start)


def product(runs: int, episodes: int) -> float:
    start = cpu_seconds()
    problem: Any = {"name": "markov", "budget": BUDGET, "horizon": HORIZON, "problem": "two-state", "arms": ARMS}
    env: Any = gym.VectorEnv(runs, **problem) if runs > 1 else gym.Env(**problem)
    for episode in range(episodes):
        observation, _info = env.reset(seed=episode)
        for _ in range(HORIZON):
            observation = env.step(1.0 - observation["state"])[0]
    env.close()
    return runs * episodes * HORIZON / (cpu_seconds() - start)


for runs, episodes in (1, 40), (64, 10):
    ours, theirs = np.max([(product(runs, episodes), bare(runs, episodes)) for _ in range(TRIES)], axis=0)
    print(f"cobrah.gym with {runs} at once: {ours:,.0f} steps a CPU second against {theirs:,.0f}, {ours / theirs:.2f}×")
