"""An environment with two kinds of contact: who should get a text, and who a call? Its numbers are made up."""

from collections.abc import Sequence

import cobrah

ACTIONS = [cobrah.REST, cobrah.Action("text", 1), cobrah.Action("call", 3)]


class Contacts:
    """Each person has a probability of answering a text, and a higher one of answering a call."""

    def __init__(self, episode: cobrah.Episode, people: int) -> None:
        self.episode = episode
        text = [episode.rng.uniform(0, 0.3) for _ in range(people)]
        call = [episode.rng.uniform(chance, 1) for chance in text]
        self.chances = [[0.0] * people, text, call]  # by action, then arm

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge()

    def step(self, t: int, played: Sequence[int]) -> cobrah.Result:
        chances = {arm: self.chances[self.episode.action(arm)][arm] for arm in played}
        answers = {arm: float(self.episode.luck(arm, t) < chance) for arm, chance in chances.items()}
        return cobrah.Result(answers, sum(answers.values()), sum(chances.values()))

    def oracle(self, t: int) -> dict[int, int]:
        return self.episode.best(self.chances)


def open_world(options: cobrah.Options, people: int = 20) -> cobrah.World:
    """Texts and calls, for people who never tire of them."""
    return cobrah.World(arms=people, new=lambda episode: Contacts(episode, people), actions=ACTIONS)


if __name__ == "__main__":
    cobrah.serve_environment(open_world, name="contacts", version="0.1.0", options=[
        cobrah.Option("people", 20, "how many people", minimum=1),
    ])
