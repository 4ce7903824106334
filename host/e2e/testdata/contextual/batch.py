"""sdk/python/examples/contextual.py as a batch policy."""

from collections import defaultdict

import numpy as np

import cobrah
from cobrah.batch import Batch, Numbers, Rounds

RATE = 0.25
PATIENCE = 0.02


class Contextual(cobrah.BatchPolicy):
    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.weights: dict[int, Numbers] = defaultdict(lambda: np.zeros((batch.runs, 1)))
        self.last_played = np.zeros(batch.shape)
        if batch.outcome_range is None:
            batch.warn("the outcomes are taken to lie between 0 and 1")
        self.least, self.greatest = batch.outcome_range or (0, 1)

    def inputs(self) -> list[Numbers]:
        return [np.ones(self.batch.shape), *self.batch.features.values(), *self.batch.context.values()]

    def predict(self, inputs: list[Numbers]) -> Numbers:
        return sum(self.weights[i] * x for i, x in enumerate(inputs))

    def scores(self, t: int) -> Numbers:
        scores = self.predict(self.inputs()) + PATIENCE * (t - self.last_played)
        return np.where(self.batch.unavailable, -np.inf, scores)

    def observe(self, finished: Rounds) -> None:
        counts = finished.played & finished.observed
        self.last_played[counts] = finished.t
        outcomes = (finished.outcomes - self.least) / (self.greatest - self.least)
        for arm in np.flatnonzero(counts.any(axis=0)):
            inputs = [x[:, [arm]] for x in self.inputs()]
            step = RATE * (outcomes[:, [arm]] - self.predict(inputs)) / sum(x * x for x in inputs)
            for i, x in enumerate(inputs):
                self.weights[i] += counts[:, [arm]] * step * x


cobrah.serve_policy(Contextual, name="batch", options=[cobrah.TIES], roster=True)
