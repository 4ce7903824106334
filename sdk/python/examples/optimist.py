"""A policy that chooses among several kinds of play, by what each has paid on each arm."""

import cobrah

HEAD_START = 2  # each play starts as if it had paid 1 so many times, so that it gets tried


class Optimist:
    """The plays with the highest optimistic means that the budget buys, as if rest paid nothing."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.plays = [[HEAD_START] * run.arms for _ in run.actions]
        self.total = [[float(HEAD_START)] * run.arms for _ in run.actions]

    def gains(self, t: int) -> dict[int, list[float]]:
        return {
            action: [total / plays for total, plays in zip(self.total[action], self.plays[action])]
            for action in range(1, len(self.run.actions))
        }

    def choose(self, t: int) -> dict[int, int]:
        return self.run.best(self.gains(t))

    def observe(self, finished: cobrah.Round) -> None:
        for outcome in finished.outcomes:
            action = self.run.action(outcome.arm)
            self.plays[action][outcome.arm] += 1
            self.total[action][outcome.arm] += outcome.value


if __name__ == "__main__":
    cobrah.serve_policy(Optimist, name="optimist", version="0.1.0", options=[cobrah.TIES], chooses_actions=True)
