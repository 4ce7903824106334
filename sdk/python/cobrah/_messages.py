"""Turns the protocol's messages into the SDK's own types, and back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice, repeat
from typing import Any, TypeVar

from ._action import ONE_PLAY, Action
from ._by_arm import in_order
from ._chain import Chain
from ._option import Option, Options
from ._policy import Knowledge, Outcome, Reporter, Round, Run
from .v1 import common_pb2, policy_pb2

T = TypeVar("T")

# A repeated field is copied with [:] before a loop, which is several times as quick as taking its items one by one.


def read_options(values: Mapping[str, common_pb2.Value]) -> Options:
    return {name: getattr(value, value.WhichOneof("kind") or "text") for name, value in values.items()}


def write_option(option: Option) -> common_pb2.Option:
    if not isinstance(option.default, (bool, int, float, str)):
        raise TypeError(f"option {option.name!r}: the default must be a bool, int, float or str")
    return common_pb2.Option(
        name=option.name,
        help=option.help,
        default_value=write_value(option.default),
        choices=option.choices,
        minimum=option.minimum,
        maximum=option.maximum,
        file=option.file,
    )


def write_value(value: bool | int | float | str) -> common_pb2.Value:
    if isinstance(value, bool):
        return common_pb2.Value(flag=value)
    if isinstance(value, int):
        return common_pb2.Value(integer=value)
    if isinstance(value, float):
        return common_pb2.Value(number=value)
    return common_pb2.Value(text=value)


def read_run(start: policy_pb2.PolicyStart, own: policy_pb2.PolicyRun, options: Options) -> Run:
    """Return one run of a batch, from what all its runs share and what is its own."""
    actions = read_actions(start.setting)
    return Run(
        arms=start.setting.arms,
        budget=start.budget,
        horizon=start.horizon,
        options=options,
        seed=own.seed,
        full_feedback=start.setting.full_feedback,
        model=start.setting.model,
        objective=start.setting.objective,
        known=read_knowledge(own.knowledge),
        chains=read_chains(own.knowledge.chains, len(actions)),
        states=list(own.knowledge.chains.first_states),
        joined=list(own.joined),
        features=read_side_columns(own.knowledge.features, start.setting.arms),
        outcome_range=read_outcome_range(start.setting),
        actions=actions,
        trained=own.trained if own.HasField("trained") else None,
    )


def read_actions(setting: common_pb2.Setting) -> tuple[Action, ...]:
    return tuple(Action(action.name, action.cost) for action in setting.actions) or ONE_PLAY


def read_outcome_range(setting: common_pb2.Setting) -> tuple[float, float] | None:
    if not setting.HasField("outcome_range"):
        return None
    return setting.outcome_range.minimum, setting.outcome_range.maximum


def read_side_columns(columns: Mapping[str, common_pb2.Column], arms: int) -> dict[str, list[float]]:
    """Return features or a context, in rising order of name. Every arm gets the value that is for all."""
    by_name = {}
    for name in sorted(columns):
        values = list(columns[name].values[:])
        by_name[name] = values * arms if len(values) == 1 else values
    return by_name


def add_columns(message: Any, columns: Mapping[str, Sequence[float]]) -> None:
    """Fill a message's map of columns."""
    for name, values in columns.items():
        message[name].values.extend(values)


def read_knowledge(knowledge: common_pb2.Knowledge) -> Knowledge:
    return Knowledge(model=_read_columns(knowledge.model), objective=_read_columns(knowledge.objective))


def _read_columns(columns: Mapping[str, common_pb2.Column]) -> dict[str, list[float]]:
    return {name: list(column.values[:]) for name, column in columns.items()}


def write_knowledge(known: Knowledge, arms: int) -> common_pb2.Knowledge:
    model = _write_columns(known.model, arms)
    objective = _write_columns(known.objective, arms)
    return common_pb2.Knowledge(model=model, objective=objective)


def _write_columns(columns: Mapping[str, Sequence[float]], arms: int) -> dict[str, common_pb2.Column]:
    return {
        name: common_pb2.Column(values=in_order(values, arms, f"the values of {name}"))
        for name, values in columns.items()
    }


def read_chains(message: common_pb2.Chains, actions: int) -> list[Chain]:
    """Return each arm's chain. Arms that share one in the message share the object."""
    rewards = iter(message.rewards[:])
    chances = iter(message.transitions[:])
    distinct: list[Chain] = []
    for states, of_one_size in groupby(message.sizes[:]):
        tables = islice(_nested(rewards, actions, states), len(list(of_one_size)))
        matrices = _nested(chances, actions, states, states) if message.transitions else repeat(None)
        distinct.extend(map(Chain, tables, matrices))
    return [distinct[number] for number in message.chain_of[:]]


def _nested(items: Iterator[Any], *shape: int) -> Iterator[Any]:
    """Yield nested lists of a shape. Each takes its items only when it is asked for."""
    for length in reversed(shape):
        items = map(list, zip(*[items] * length))
    return items


def write_chains(chains: Sequence[Chain], first_states: Sequence[int]) -> common_pb2.Chains:
    """Write each arm's chain. An object that several arms share is written once."""
    message = common_pb2.Chains(first_states=map(int, first_states))
    numbers: dict[int, int] = {}  # of the chains written, by their id
    for chain in chains:
        if id(chain) not in numbers:
            numbers[id(chain)] = len(numbers)
            _add_chain(message, chain)
        message.chain_of.append(numbers[id(chain)])
    return message


def _add_chain(message: common_pb2.Chains, chain: Chain) -> None:
    message.sizes.append(len(chain.rewards[0]))
    for rewards in chain.rewards:
        message.rewards.extend(map(float, rewards))
    if chain.transitions is None:
        return
    for matrix in chain.transitions:
        for chances in matrix:
            message.transitions.extend(map(float, chances))


def split(values: Iterable[T], sizes: Iterable[int]) -> Iterator[list[T]]:
    """Yield each run's part of values that are laid end to end."""
    rest = iter(values)
    return (list(islice(rest, size)) for size in sizes)


def read_sets(sets: common_pb2.ArmSets) -> Iterator[list[int]]:
    """Yield each run's arms."""
    return split(sets.arms[:], sets.sizes)


def add_set(sets: common_pb2.ArmSets, arms: Sequence[int]) -> None:
    """Add the next run's arms."""
    sets.sizes.append(len(arms))
    sets.arms.extend(arms)


def read_choices(sets: common_pb2.ArmSets) -> Iterator[dict[int, int]]:
    """Yield each run's played arms, with their actions."""
    plays = zip(sets.arms[:], sets.actions[:] or repeat(1))
    return (dict(islice(plays, size)) for size in sets.sizes)


def add_choice(sets: common_pb2.ArmSets, choice: Mapping[int, int]) -> None:
    """Add the next run's played arms, with their actions."""
    add_set(sets, list(choice))
    sets.actions.extend(choice.values())


def read_rounds(t: int, feedback: common_pb2.Feedback) -> Iterator[tuple[Round, dict[int, int]]]:
    """Yield what each run sees of round ``t``, and the action of each arm that it played."""
    observed_sets = feedback.observed if feedback.HasField("observed") else feedback.played
    values_by_run = split(feedback.outcomes[:], observed_sets.sizes)
    for played, observed, values in zip(read_choices(feedback.played), read_sets(observed_sets), values_by_run):
        was_played = [arm in played for arm in observed]
        yield Round(t, list(played), list(map(Outcome, observed, values, was_played))), played


def add_metrics(response: Any, run: int, reporter: Reporter, of_feedback: bool = False) -> None:
    """Move what a run has reported into a response."""
    for name, value in reporter.reported.items():
        response.metrics.add(run=run, name=name, value=value, of_feedback=of_feedback)
    reporter.reported.clear()
