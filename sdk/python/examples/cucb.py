"""The combinatorial UCB policy of Chen, Wang and Yuan (2013)."""

import math

import cobrah


class CUCB:
    """Each arm's mean plus a bonus, as if arms never changed."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.plays = [0] * run.arms
        self.total = [0.0] * run.arms

    def scores(self, t: int) -> list[float]:
        width = 1.5 * math.log(t)
        return [total / n + math.sqrt(width / n) if n else math.inf for n, total in zip(self.plays, self.total)]

    def select(self, t: int) -> list[int]:
        return self.run.top(self.scores(t))

    def observe(self, finished: cobrah.Round) -> None:
        for arm, value, played in finished.outcomes:
            if played:
                self.plays[arm] += 1
                self.total[arm] += value


if __name__ == "__main__":
    cobrah.serve_policy(CUCB, name="cucb-python", version="0.1.0", options=[cobrah.TIES, cobrah.SKIP_ENROLLED])
