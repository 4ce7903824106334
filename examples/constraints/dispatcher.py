"""A policy for workers.py, which heeds each worker's hours and costs."""

import cobrah

WELL = 1


class Dispatcher:
    """Takes the visits in order of their gain for each hour, and makes each one that still fits."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.workers = {number: action.name for number, action in enumerate(run.actions) if number > 0}

    def cost(self, arm: int, action: int) -> float:
        return self.run.features[f"{self.workers[action]}_cost"][arm]

    def gain(self, arm: int, action: int) -> float:
        """Return what a visit adds to the probability that the patient is well in the next round."""
        chain, state = self.run.chains[arm], self.run.states[arm]
        return chain.next(state, action)[WELL] - chain.next(state, 0)[WELL]

    def choose(self, t: int) -> dict[int, int]:
        left = {action: self.run.context[f"{worker}_hours"][0] for action, worker in self.workers.items()}
        visits = [(arm, action) for arm in range(self.run.arms) for action in self.workers]
        gain_an_hour = {visit: self.gain(*visit) / self.cost(*visit) for visit in visits}

        chosen: dict[int, int] = {}
        for arm, action in sorted(visits, key=lambda visit: -gain_an_hour[visit]):
            fits = self.cost(arm, action) <= left[action] and len(chosen) < self.run.budget
            if fits and arm not in chosen and gain_an_hour[arm, action] > 0:
                chosen[arm] = action
                left[action] -= self.cost(arm, action)
        return chosen

    def observe(self, finished: cobrah.Round) -> None:
        """It has nothing to learn."""


if __name__ == "__main__":
    cobrah.serve_policy(Dispatcher, name="dispatcher", models=["markov"], chooses_actions=True)
