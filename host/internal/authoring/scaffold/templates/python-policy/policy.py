"""A cobrah policy."""

import cobrah

# Each arm starts as if it had paid 1 in so many plays, so that each gets tried.
HEAD_START = 3


class Rested:
    """Plays the arms that have done well and have had a rest."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.plays = [0] * run.arms
        self.total = [0.0] * run.arms
        self.last_played = [0] * run.arms

    def scores(self, t: int) -> list[float]:
        """Each arm's optimistic mean, less what is left of its fatigue."""
        fatigue = self.run.options["fatigue"]
        scores = []
        for arm in range(self.run.arms):
            mean = (self.total[arm] + HEAD_START) / (self.plays[arm] + HEAD_START)
            rest = t - self.last_played[arm]
            scores.append(mean * (1 - fatigue ** rest))
        return scores

    def select(self, t: int) -> list[int]:
        return self.run.top(self.scores(t))

    def observe(self, finished: cobrah.Round) -> None:
        for arm in finished.played:
            self.last_played[arm] = finished.t
        for outcome in finished.outcomes:
            self.plays[outcome.arm] += 1
            self.total[outcome.arm] += outcome.value


if __name__ == "__main__":
    cobrah.serve_policy(Rested, name="my-policy", version="0.1.0", options=[
        cobrah.Option("fatigue", 0.3, "the share of fatigue that outlasts a round", minimum=0, maximum=1),
        cobrah.TIES,
    ])
