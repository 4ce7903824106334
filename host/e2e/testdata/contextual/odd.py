"""An environment whose names languages would each put in another order, and which tells no outcome_range."""

from collections.abc import Sequence

import cobrah

NAMES = ["b", "10", "é", "9", "B", "\U0001f600", "\uff21", "a b"]


class Odd:
    def __init__(self, episode: cobrah.Episode, arms: int, columns: int) -> None:
        self.episode = episode
        self.arms = range(arms)
        self.names = NAMES[:columns]

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge()

    def features(self) -> dict[str, list[float]]:
        return {name: [self.episode.rng.random() for _ in self.arms] for name in self.names}

    def context(self, t: int) -> dict[str, float]:
        rng = self.episode.round_rng(t)
        return {name + "0": rng.random() for name in self.names}

    def unavailable(self, t: int) -> list[bool]:
        return [t % 5 == 0 or (arm + t) % 3 == 0 for arm in self.arms]

    def step(self, t: int, played: Sequence[int]) -> cobrah.Result:
        outcomes = [self.episode.luck(arm, t) for arm in played]
        return cobrah.Result(outcomes, sum(outcomes), len(played) / 2)


def open_world(options: cobrah.Options, arms: int, columns: int) -> cobrah.World:
    return cobrah.World(arms, lambda episode: Odd(episode, arms, columns))


cobrah.serve_environment(open_world, name="odd", options=[cobrah.Option("arms", 5), cobrah.Option("columns", 8)])
