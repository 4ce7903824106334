"""A small policy that uses all that an environment can tell it."""

import math

import cobrah


class Contextual:
    """Predicts outcomes from features and context, with weights that all arms share, and favours rested arms.

    The weights follow the normalised least-mean-squares rule: w += rate (y - w·x) x / (x·x). Here x is 1, the
    features and the context, and y is the outcome, scaled to [0, 1].
    """

    def __init__(self, run: cobrah.Run, rate: float = 0.25, patience: float = 0.02) -> None:
        self.run = run
        self.rate = rate
        self.patience = patience
        self.weights: dict[int, float] = {}  # by place in x, whose length is known only from round 1
        self.last_played = [0] * run.arms
        if run.outcome_range is None:
            run.warn("the outcomes are taken to lie between 0 and 1")
        self.outcome_range: tuple[float, float] = run.outcome_range or (0, 1)

    def inputs(self, arm: int) -> list[float]:
        """Return x for the round at hand."""
        columns = [*self.run.features.values(), *self.run.context.values()]
        return [1.0] + [column[arm] for column in columns]

    def predict(self, inputs: list[float]) -> float:
        total = 0.0
        for i, x in enumerate(inputs):
            total += self.weights.get(i, 0.0) * x
        return total

    def scores(self, t: int) -> list[float]:
        scores = []
        for arm in range(self.run.arms):
            if arm in self.run.unavailable:  # top would pass over it anyway; this shows in a trace
                scores.append(-math.inf)
            else:
                rest = t - self.last_played[arm]
                scores.append(self.predict(self.inputs(arm)) + self.patience * rest)
        return scores

    def select(self, t: int) -> list[int]:
        return self.run.top(self.scores(t))

    def observe(self, finished: cobrah.Round) -> None:
        least, greatest = self.outcome_range
        for arm, value, played in finished.outcomes:
            if played:
                self.last_played[arm] = finished.t
                self.learn(self.inputs(arm), (value - least) / (greatest - least))

    def learn(self, inputs: list[float], outcome: float) -> None:
        squared_length = 0.0
        for x in inputs:
            squared_length += x * x
        step = self.rate * (outcome - self.predict(inputs)) / squared_length
        for i, x in enumerate(inputs):
            self.weights[i] = self.weights.get(i, 0.0) + step * x


if __name__ == "__main__":
    cobrah.serve_policy(Contextual, name="contextual", version="0.1.0", options=[
        cobrah.Option("rate", 0.25, "the share of an error that one outcome corrects", minimum=0, maximum=1),
        cobrah.Option("patience", 0.02, "the bonus for each round of rest"),
        cobrah.TIES,
    ])
