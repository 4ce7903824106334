"""A small mobile-health simulator: who should get today's prompt to walk? Its numbers are made up."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import cobrah

NOISE = 500  # steps, either way


class Walkers:
    """A prompt adds steps, more for the young and at weekends, and fewer in the rain or soon after another."""

    def __init__(self, episode: cobrah.Episode, people: int) -> None:
        self.episode = episode
        self.age = episode.np_random.uniform(20, 80, people)
        self.fatigue = np.zeros(people)

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge()

    def features(self) -> dict[str, NDArray[np.float64]]:
        return {"age": self.age / 100}

    def day(self, t: int) -> tuple[bool, NDArray[np.bool_], NDArray[np.bool_]]:
        """Return whether it is the weekend, where it rains, and who is away, whatever has been played."""
        draws = self.episode.round_np_random(t).random((2, len(self.age)))
        return t % 7 in (6, 0), draws[0] < 0.3, draws[1] < 0.1

    def context(self, t: int) -> dict[str, object]:
        weekend, rain, _away = self.day(t)
        return {"weekend": weekend, "rain": rain}

    def unavailable(self, t: int) -> NDArray[np.bool_]:
        _weekend, _rain, away = self.day(t)
        return away

    def step(self, t: int, played: Sequence[int]) -> cobrah.Result:
        weekend, rain, _away = self.day(t)
        mean = (3000 - 20 * self.age + 500 * weekend - 1000 * rain) * (1 - self.fatigue)
        luck = np.array([self.episode.luck(arm, t) for arm in played])
        steps = mean[played] + NOISE * (2 * luck - 1)
        self.fatigue /= 2
        self.fatigue[played] += 0.25
        return cobrah.Result(steps, steps.sum(), mean[played].sum())


def open_world(options: cobrah.Options, people: int = 30) -> cobrah.World:
    """Prompts to walk, for people who tire of them."""
    return cobrah.World(arms=people, new=lambda episode: Walkers(episode, people), outcome_range=(-NOISE, 4000))


if __name__ == "__main__":
    cobrah.serve_environment(open_world, name="walkers", version="0.1.0", options=[
        cobrah.Option("people", 30, "how many people", minimum=1),
    ])
