"""The combinatorial UCB policy of Chen, Wang and Yuan (2013), for many runs at once."""

import numpy as np

import cobrah
from cobrah.batch import Batch, Numbers, Rounds


class CUCB(cobrah.BatchPolicy):
    """Each arm's mean plus a bonus, as if arms never changed."""

    def __init__(self, batch: Batch) -> None:
        self.plays = np.zeros(batch.shape)
        self.total = np.zeros(batch.shape)

    def scores(self, t: int) -> Numbers:
        n = np.maximum(self.plays, 1)
        return np.where(self.plays > 0, self.total / n + np.sqrt(1.5 * np.log(t) / n), np.inf)

    def observe(self, finished: Rounds) -> None:
        self.plays += finished.played & finished.observed
        self.total += finished.played * finished.outcomes


if __name__ == "__main__":
    cobrah.serve_policy(CUCB, name="cucb-numpy", version="0.1.0", options=[cobrah.TIES, cobrah.SKIP_ENROLLED])
