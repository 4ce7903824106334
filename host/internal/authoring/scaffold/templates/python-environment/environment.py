"""A cobrah environment."""

from collections.abc import Sequence

import cobrah


class Tiring:
    """The arms of one run. To tell policies more, add ``features()``, ``context(t)`` or ``unavailable(t)``."""

    def __init__(self, options: cobrah.Options, episode: cobrah.Episode) -> None:
        self.episode = episode
        self.recovery: float = options["recovery"]
        self.appeal = [episode.rng.random() for _ in range(options["arms"])]
        self.energy = [1.0] * options["arms"]

    def mean(self, arm: int) -> float:
        return self.appeal[arm] * self.energy[arm]

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge()

    def step(self, t: int, played: Sequence[int]) -> cobrah.Result:
        outcomes = {arm: float(self.episode.luck(arm, t) < self.mean(arm)) for arm in played}
        expected = sum(map(self.mean, played))
        for arm in played:
            self.energy[arm] /= 2
        self.energy = [energy + self.recovery * (1 - energy) for energy in self.energy]
        return cobrah.Result(outcomes, sum(outcomes.values()), expected)

    def oracle(self, t: int) -> list[int]:
        """This is optional. Without it, policies are ranked by their rewards as ever, and regret is left out."""
        best_first = sorted(range(len(self.appeal)), key=self.mean, reverse=True)
        return best_first[: self.episode.budget]


def open_world(options: cobrah.Options) -> cobrah.World:
    """A play halves an arm's energy, and rest restores it."""
    return cobrah.World(
        arms=options["arms"],
        new=lambda episode: Tiring(options, episode),
        outcome_range=(0, 1),
        oracle="It knows every arm's mean and plays the highest.",
    )


if __name__ == "__main__":
    cobrah.serve_environment(open_world, name="my-environment", version="0.1.0", options=[
        cobrah.Option("arms", 20, "how many arms", minimum=1),
        cobrah.Option("recovery", 0.2, "the share of lost energy regained each round", minimum=0, maximum=1),
    ])
