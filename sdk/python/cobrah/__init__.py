"""Write a cobrah policy or environment.

A policy is a class with ``select`` and ``observe``; ``serve_policy`` does the rest. What a plugin
prints goes to the run's log, and an exception fails only its run. Arms are numbered from 0 and
rounds from 1.

``run`` runs an experiment from a script or a notebook. ``cobrah.batch`` and ``cobrah.gym`` need NumPy.
"""

from ._action import REST, Action
from ._chain import Chain
from ._environment import Environment, Episode, Headcount, Result, World
from ._environment_service import serve_environment
from ._option import SKIP_ENROLLED, TIES, Option, Options
from ._policy import BatchPolicy, Chooser, Knowledge, Outcome, Policy, Round, Run
from ._policy_service import serve_policy
from ._results import Results
from ._rogue import RogueArm
from ._run import RunError, run
from ._training import RoundsSpent, Training

__all__ = [
    "REST",
    "SKIP_ENROLLED",
    "TIES",
    "Action",
    "BatchPolicy",
    "Chain",
    "Chooser",
    "Environment",
    "Episode",
    "Headcount",
    "Knowledge",
    "Option",
    "Options",
    "Outcome",
    "Policy",
    "Result",
    "Results",
    "RogueArm",
    "Round",
    "RoundsSpent",
    "Run",
    "RunError",
    "Training",
    "World",
    "run",
    "serve_environment",
    "serve_policy",
]
