"""optimist.py for all the runs of a batch at once."""

import numpy as np

import cobrah
from cobrah.batch import Batch, Numbers, Rounds

HEAD_START = 2.0  # each play starts as if it had paid 1 so many times, so that it gets tried


class Optimist(cobrah.BatchPolicy):
    """The plays with the highest optimistic means that the budget buys, as if rest paid nothing."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.plays = np.full((len(batch.actions), *batch.shape), HEAD_START)  # actions × runs × arms
        self.total = self.plays.copy()

    def gains(self, t: int) -> Numbers:
        means: Numbers = self.total / self.plays
        means[0] = 0
        return means

    def observe(self, finished: Rounds) -> None:
        runs, arms = finished.observed.nonzero()
        actions = self.batch.action()[runs, arms]
        self.plays[actions, runs, arms] += 1
        self.total[actions, runs, arms] += finished.outcomes[runs, arms]


if __name__ == "__main__":
    cobrah.serve_policy(Optimist, name="optimist-batch", version="0.1.0", options=[cobrah.TIES], chooses_actions=True)
