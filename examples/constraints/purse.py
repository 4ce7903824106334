"""A budget that is carried over within a window of rounds, on arms that may drop out. Its numbers are made up."""

from collections.abc import Sequence

import cobrah

GONE, AT_RISK, SAFE = range(3)


def draw_person(episode: cobrah.Episode) -> cobrah.Chain:
    """A person earns 1 a round until they are gone, which is for good. A play makes anyone else safe."""
    slip = episode.rng.uniform(0.1, 0.3)
    leave = episode.rng.uniform(0.7, 0.9)
    at_rest: list[list[float]] = [[1, 0, 0], [leave, 1 - leave, 0], [0, slip, 1 - slip]]
    played = [[1, 0, 0], [0, 0, 1], [0, 0, 1]]
    return cobrah.Chain(rewards=[[0, 1, 1], [0, 1, 1]], transitions=[at_rest, played])


class Purse:
    """The experiment's budget is what a whole window may spend. What is left at a window's end is lost."""

    def __init__(self, episode: cobrah.Episode, people: int, window: int) -> None:
        self.episode = episode
        self.window = window
        self.left = episode.budget
        self.people = [draw_person(episode) for _ in range(people)]
        self.now = [SAFE] * people

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge()

    def chains(self) -> list[cobrah.Chain]:
        return self.people

    def states(self) -> list[int]:
        return self.now

    def context(self, t: int) -> dict[str, int]:
        return {"plays_left": self.left, "rounds_left": self.window - (t - 1) % self.window}

    def step(self, t: int, chosen: Sequence[int]) -> cobrah.Result:
        self.episode.refuse(chosen[self.left:])
        played = chosen[:self.left]
        self.left -= len(played)
        if t % self.window == 0:
            self.left = self.episode.budget

        earned = [person.mean(state, False) for person, state in zip(self.people, self.now)]
        for arm, person in enumerate(self.people):
            chances = person.next(self.now[arm], arm in played)
            luck = self.episode.luck(arm, t)
            self.now[arm] = GONE if luck < chances[GONE] else AT_RISK if luck < 1 - chances[SAFE] else SAFE
        return cobrah.Result(earned, sum(earned), sum(earned))


def open_world(options: cobrah.Options) -> cobrah.World:
    return cobrah.World(
        arms=options["people"],
        new=lambda episode: Purse(episode, options["people"], options["window"]),
        model="markov",
        objective="total",
        states=3,
        full_feedback=True,
        pays_at_rest=True,
    )


if __name__ == "__main__":
    cobrah.serve_environment(open_world, name="purse", options=[
        cobrah.Option("people", 10, "how many people", minimum=1),
        cobrah.Option("window", 5, "the rounds that share one budget", minimum=1),
    ])
