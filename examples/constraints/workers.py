"""Workers with their own hours, and their own cost for each visit. Its numbers are made up."""

from collections.abc import Sequence

import cobrah

SHIFTS = {"nurse": (4, 8), "midwife": (2, 6), "volunteer": (0, 4)}  # the fewest and the most hours in a round
ACTIONS = [cobrah.REST] + [cobrah.Action(worker, 1) for worker in SHIFTS]
ILL, WELL = range(2)


def draw_patient(episode: cobrah.Episode) -> cobrah.Chain:
    """A patient earns 1 in each round that they are well. Each worker has their own probability of curing them."""
    relapse = episode.rng.uniform(0.1, 0.3)
    cures = [0.05] + [episode.rng.uniform(0.2, 0.9) for _ in SHIFTS]  # by action
    transitions = [[[1 - cure, cure], [relapse, 1 - relapse]] for cure in cures]
    return cobrah.Chain(rewards=[[0, 1]] * len(ACTIONS), transitions=transitions)


class Clinic:
    """An action sends one worker to a patient. A visit that does not fit the worker's remaining hours is refused."""

    def __init__(self, episode: cobrah.Episode, patients: int) -> None:
        self.episode = episode
        self.patients = [draw_patient(episode) for _ in range(patients)]
        self.costs = {worker: [episode.rng.randint(1, 4) for _ in range(patients)] for worker in SHIFTS}  # in hours
        self.now = [ILL] * patients

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge()

    def chains(self) -> list[cobrah.Chain]:
        return self.patients

    def states(self) -> list[int]:
        return self.now

    def features(self) -> dict[str, list[int]]:
        return {f"{worker}_cost": costs for worker, costs in self.costs.items()}

    def hours(self, t: int) -> dict[str, int]:
        rng = self.episode.round_rng(t)  # so that all policies meet the same shifts
        return {worker: rng.randint(*shift) for worker, shift in SHIFTS.items()}

    def context(self, t: int) -> dict[str, int]:
        return {f"{worker}_hours": hours for worker, hours in self.hours(t).items()}

    def step(self, t: int, chosen: Sequence[int]) -> cobrah.Result:
        left = self.hours(t)
        refused = []
        for arm in chosen:
            worker = ACTIONS[self.episode.action(arm)].name
            if self.costs[worker][arm] <= left[worker]:
                left[worker] -= self.costs[worker][arm]
            else:
                refused.append(arm)
        self.episode.refuse(refused)  # from here on, their action is rest

        earned = list(self.now)
        for arm, patient in enumerate(self.patients):
            chances = patient.next(self.now[arm], self.episode.action(arm))
            self.now[arm] = WELL if self.episode.luck(arm, t) < chances[WELL] else ILL
        return cobrah.Result(earned, sum(earned), sum(earned))


def open_world(options: cobrah.Options) -> cobrah.World:
    return cobrah.World(
        arms=options["patients"],
        new=lambda episode: Clinic(episode, options["patients"]),
        actions=ACTIONS,
        model="markov",
        objective="total",
        states=2,
        full_feedback=True,
        pays_at_rest=True,
    )


if __name__ == "__main__":
    cobrah.serve_environment(open_world, name="workers", options=[
        cobrah.Option("patients", 30, "how many patients", minimum=1),
    ])
