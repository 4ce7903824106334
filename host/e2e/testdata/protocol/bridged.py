"""The bridge's part in fixture.txtar: a program that sends back each request."""

import json
import sys
from typing import Any


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["call"] == "describe":
        return {"name": "witness", "roster": True, "chooses_actions": True}
    del request["run"]  # the number differs in each conversation
    told = json.dumps(request)
    if request["call"] == "start":
        return {"warn": told}
    if request["call"] == "observe":
        return {"warn": told, "report": {"observed": request["round"]}}
    return {
        "warn": [told, "a doubt"],
        "report": {"chosen": request["round"]},
        "play": [1, 0, 2],
        "gains": [None, [1, 2, 3], [4, 5, 6]],
    }


for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), flush=True)
