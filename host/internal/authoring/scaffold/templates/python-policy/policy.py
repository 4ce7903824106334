"""A cobrah policy."""

import cobrah


class Rested:
    """Plays the arms that have done well and have had a rest."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.plays = [0] * run.arms
        self.total = [0.0] * run.arms
        self.last_played = [0] * run.arms

    def scores(self, t: int) -> list[float]:
        """Each arm's hopeful mean, less what is left of its fatigue."""
        fatigue = self.run.options["fatigue"]
        return [
            (total + 3) / (plays + 3) * (1 - fatigue ** (t - last))
            for total, plays, last in zip(self.total, self.plays, self.last_played)
        ]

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
