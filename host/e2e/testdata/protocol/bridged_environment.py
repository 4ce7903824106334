"""The bridge's part in fixture.txtar as an environment."""

import json
import sys
from typing import Any

PROBLEM = {
    "arms": 3,
    "full_feedback": True,
    "model": "markov",
    "objective": "total",
    "outcome_range": [-1, 9],
    "actions": [{"name": "rest", "cost": 0}, {"name": "text", "cost": 1}, {"name": "call", "cost": 3}],
    "oracle": "There is none.",
    "note": "The arms are made up.",
    "has_bound": True,
    "oracle_ignores_seed": True,
    "bound_ignores_seed": True,
    "pays_at_rest": True,
    "has_outcome_totals": True,
    "states": 2,
    "ids": ["ann", "bob", "eve"],
    "warn": "a doubt about the arms",
    "headcount": {"state": "well", "title": "Good health", "window": 4},
    "arm_bytes": 5000,
}
TWO_STATES = {
    "rewards": [[0, 1], [2, 3], [4, 5]],
    "transitions": [[[1, 0], [0.5, 0.5]], [[0.25, 0.75], [0, 1]], [[0.75, 0.25], [1, 0]]],
}
ONE_STATE = {"rewards": [6, 7, 8], "transitions": [1, 1, 1]}  # with each array of one written as its value


class Ward:
    """One run."""

    def __init__(self, start: dict[str, Any]) -> None:
        self.request = start
        self.coin = start["run"] - 1  # the SDKs toss it by the luck of round 1, which step compares it with

    def before_round(self, t: int) -> dict[str, Any]:
        return {"context": {"day": t, "mood": [self.coin, t, 7]}, "unavailable": [0, t == 1 + self.coin, 0]}

    def start(self) -> dict[str, Any]:
        return {
            "known": {"model": {"decay": [1, 2, self.coin]}, "objective": {"group": [0, 1, self.coin]}},
            "features": {"age": [30, 40, 50 + self.coin]},
            "hidden_features": {"town": [1, 0, self.coin]},
            "chains": [TWO_STATES, ONE_STATE, TWO_STATES],
            "states": [1, 0, self.coin],
            **self.before_round(1),
        }

    def step(self, t: int, played: list[int], luck: list[float]) -> dict[str, Any]:
        assert t > 1 or round(luck[0]) == self.coin
        options = self.request["options"]
        return {
            "outcomes": [t + played[0], t + played[1], (7 + self.coin) / 2],
            "observed": [1, 1, 0],
            "reward": self.request["budget"] + self.coin,
            "expected": self.request["horizon"] + 0.5 + self.coin,
            "states": [0, 0, 1 - self.coin],
            "report": {"options": options["flag"] + options["integer"] + options["number"] + len(options["text"])},
            **self.before_round(t + 1),
            **({"refused": [0, 0, 1]} if t == 2 and self.coin == 1 else {}),
        }


runs: dict[int, Ward] = {}


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["call"] == "describe":
        return {"name": "witness", "environment": True}
    if request["call"] == "inspect":
        return PROBLEM
    if request["call"] == "start":
        runs[request["run"]] = Ward(request)
        return runs[request["run"]].start()
    return runs[request["run"]].step(request["round"], request["played"], request["luck"])


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
