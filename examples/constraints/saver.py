"""A policy for purse.py, which keeps its plays for those who need them most."""

import numpy as np

import cobrah

DISCOUNT = 0.95  # as `hawkins` has it


def gains_by_state(chain: cobrah.Chain) -> list[float]:
    """Return what one play adds in each state, if the arm rests ever after.

    Resting is worth V = (I − γ P₀)⁻¹ r₀, so the play adds r₁ + γ P₁ V − V.
    """
    rewards, transitions = chain.matrices()
    resting = np.linalg.solve(np.eye(len(rewards[0])) - DISCOUNT * transitions[0], rewards[0])
    return list(rewards[1] + DISCOUNT * transitions[1] @ resting - resting)


class Saver:
    """Plays only the arms that gain more than a price. In a window's last round, it spends what would be lost."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.gains = [gains_by_state(chain) for chain in run.chains]

    def scores(self, t: int) -> list[float]:
        return [gains[state] for gains, state in zip(self.gains, self.run.states)]

    def select(self, t: int) -> list[int]:
        plays_left = int(self.run.context["plays_left"][0])  # a context has a value for each arm, here all equal
        is_last_round = self.run.context["rounds_left"][0] == 1
        price = 0 if is_last_round else self.run.options["price"]
        scores = self.scores(t)
        worthwhile = [arm for arm in range(self.run.arms) if scores[arm] > price]
        return sorted(worthwhile, key=lambda arm: -scores[arm])[:plays_left]

    def observe(self, finished: cobrah.Round) -> None:
        """It has nothing to learn."""


if __name__ == "__main__":
    cobrah.serve_policy(Saver, name="saver", models=["markov"], options=[
        # The default did best of 0 to 8 on purse.yaml with `seed: 1000`, which no figure in the docs comes from.
        cobrah.Option("price", 2.0, "the least gain that is worth a play before a window's last round", minimum=0),
    ])
