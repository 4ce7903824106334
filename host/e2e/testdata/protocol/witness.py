"""The Python SDK's part in fixture.txtar. The argument is "policy", "batch" or "environment"."""

from __future__ import annotations

import dataclasses
import json
import sys
from typing import Any

import numpy as np

import cobrah
from cobrah.batch import Batch, Rounds

GAINS = [[0, 0, 0], [1, 2, 3], [4, 5, 6]]


def plain(value: Any, row: int | None = None) -> Any:
    """Return what JSON can hold of a value, with only its public fields. Of an array, return one run's row."""
    if isinstance(value, (cobrah.Run, Batch)) or dataclasses.is_dataclass(value):
        value = {name: member for name, member in vars(value).items() if not name.startswith("_")}
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, np.ndarray):
        return value[row].tolist()
    if isinstance(value, dict):
        return {name: plain(member, row) for name, member in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item, row) for item in value]
    return value if isinstance(value, (int, float, str)) else None


class Witness:
    """Sends back all that it is told."""

    def __init__(self, run: cobrah.Run) -> None:
        self.run = run
        self.tell(call="start")

    def tell(self, **further: Any) -> None:
        self.run.warn(json.dumps({**plain(self.run), **further}))

    def observe(self, finished: cobrah.Round) -> None:
        arms = range(self.run.arms)
        outcomes = {outcome.arm: outcome.value for outcome in finished.outcomes}
        self.tell(
            call="observe",
            round=finished.t,
            played=[self.run.action(arm) if arm in finished.played else 0 for arm in arms],
            observed=[arm in outcomes for arm in arms],
            outcomes=[outcomes.get(arm, 0) for arm in arms],
        )
        self.run.report("observed", finished.t)

    def choose(self, t: int) -> dict[int, int]:
        self.tell(call="select", round=t, unavailable=[arm in self.run.unavailable for arm in range(self.run.arms)])
        self.run.report("chosen", t)
        self.run.warn("a doubt")
        return {0: 1, 2: 2}

    def gains(self, t: int) -> list[list[int]]:
        return GAINS


class BatchWitness(cobrah.BatchPolicy):
    """Sends back each run's row of all that it is told."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.tell(call="start")

    def tell(self, **further: Any) -> None:
        for row, run in enumerate(self.batch.each):
            only_in_run = {"chains": plain(run.chains), "seed": run.seed}
            run.warn(json.dumps({**plain(self.batch, row), "each": None, **only_in_run, **plain(further, row)}))

    def observe(self, finished: Rounds) -> None:
        played = self.batch.action() * finished.played
        self.tell(
            call="observe", round=finished.t, played=played, observed=finished.observed, outcomes=finished.outcomes
        )
        self.batch.report("observed", [finished.t] * self.batch.runs)

    def choose(self, t: int) -> Any:
        self.tell(call="select", round=t)
        self.batch.report("chosen", [t] * self.batch.runs)
        self.batch.warn("a doubt")
        return np.tile([1, 0, 2], (self.batch.runs, 1))

    def gains(self, t: int) -> Any:
        return [np.tile(row, (self.batch.runs, 1)) for row in GAINS]


class Ward:
    """One run of the environment."""

    def __init__(self, episode: cobrah.Episode, option_sum: float) -> None:
        self.episode = episode
        self.option_sum = option_sum
        self.coin = round(episode.luck(0, 1))  # 0 for the fixture's first seed and 1 for its second
        self.current_states = [1, 0, self.coin]

    def known(self) -> cobrah.Knowledge:
        return cobrah.Knowledge(model={"decay": [1, 2, self.coin]}, objective={"group": [0, 1, self.coin]})

    def features(self) -> dict[str, list[int]]:
        return {"age": [30, 40, 50 + self.coin]}

    def hidden_features(self) -> dict[str, list[int]]:
        return {"town": [1, 0, self.coin]}

    def outcome_totals(self) -> list[int]:
        return [6 - 2 * self.coin, 3 + self.coin, 7 + self.coin]

    def states(self) -> list[int]:
        return self.current_states

    def chains(self) -> list[cobrah.Chain]:
        transitions = [[[1, 0], [0.5, 0.5]], [[0.25, 0.75], [0, 1]], [[0.75, 0.25], [1, 0]]]
        two_states = cobrah.Chain([[0, 1], [2, 3], [4, 5]], transitions)
        one_state = cobrah.Chain([[6], [7], [8]], [[[1]], [[1]], [[1]]])
        return [two_states, one_state, two_states]

    def context(self, t: int) -> dict[str, Any]:
        return {"day": t, "mood": [self.coin, t, 7]}

    def unavailable(self, t: int) -> list[int]:
        return [1] if t == 1 + self.coin else []

    def step(self, t: int, played: list[int]) -> cobrah.Result:
        episode = self.episode
        self.current_states = [0, 0, 1 - self.coin]
        episode.report("options", self.option_sum)
        if t == 2 and self.coin == 1:
            episode.refuse([2])
        outcomes = {arm: t + episode.action(arm) for arm in range(2)}
        return cobrah.Result(outcomes, episode.budget + self.coin, episode.horizon + 0.5 + self.coin)


def open_world(options: dict[str, Any]) -> cobrah.World:
    option_sum = options["flag"] + options["integer"] + options["number"] + len(options["text"])
    return cobrah.World(
        arms=3,
        new=lambda episode: Ward(episode, option_sum),
        full_feedback=True,
        model="markov",
        objective="total",
        outcome_range=(-1, 9),
        actions=[cobrah.REST, cobrah.Action("text", 1), cobrah.Action("call", 3)],
        oracle="There is none.",
        note="The arms are made up.",
        bound=lambda episode: 0,
        oracle_ignores_seed=True,
        bound_ignores_seed=True,
        pays_at_rest=True,
        states=2,
        ids=["ann", "bob", "eve"],
        warnings=["a doubt about the arms"],
        headcount=cobrah.Headcount("well", "Good health", 4),
        arm_bytes=5000,
    )


if sys.argv[1] == "environment":
    cobrah.serve_environment(open_world, name="witness")
else:
    policy = BatchWitness if sys.argv[1] == "batch" else Witness
    cobrah.serve_policy(policy, name="witness", roster=True, chooses_actions=True)
