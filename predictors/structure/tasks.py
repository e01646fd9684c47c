"""Kubat's model: a system's failure rate from the tasks that arrive and the modules they visit."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import exp, expm1, fsum
from typing import Literal

import numpy as np

from predictors.catalogue import model
from predictors.structure.tables import Entry, Modules, Table
from predictors.validation import non_negative, require


@dataclass(frozen=True, slots=True)
class Task:
    """A kind of work. `visit_time` is needed for each module that it visits."""

    arrival_rate: float
    entry: Entry
    transitions: Table
    visit_time: Mapping[str, float]
    time_distribution: Literal["fixed", "exponential"] = "fixed"


@dataclass(frozen=True, slots=True)
class TaskFailure:
    """`failure_probability` takes the visits at their means, and is never below the exact one."""

    name: str
    failure_probability: float
    exact_failure_probability: float
    failure_rate: float
    visits: dict[str, float]


@dataclass(frozen=True, slots=True)
class Kubat:
    """`reliability` needs a time."""

    failure_rate: float
    exact_failure_rate: float
    reliability: float | None
    tasks: tuple[TaskFailure, ...]


@model(
    "kubat",
    group="structure",
    example={
        "time": 1,
        "failure_rates": {"parse": 0.01, "plan": 0.02, "answer": 0.005},
        "tasks": {
            "query": {
                "arrival_rate": 2,
                "entry": "parse",
                "visit_time": {"parse": 1, "plan": 2, "answer": 1},
                "transitions": {
                    "parse": {"plan": 0.7, "answer": 0.3},
                    "plan": {"parse": 0.2, "answer": 0.6},
                },
            }
        },
    },
)
def kubat(
    *, failure_rates: Mapping[str, float], tasks: Mapping[str, Task], time: float | None = None
) -> Kubat:
    """How often does a system fail, given the tasks that arrive and the modules that they visit?

    Each of the `tasks` arrives at its `arrival_rate` and moves from its `entry` by its
    `transitions`, as in markov-architecture. With a the module's rate in `failure_rates`, a visit
    succeeds with s = exp(−a × `visit_time`), or 1 / (1 + a × visit_time) if the task's
    `time_distribution` is "exponential". A task fails with 1 − Π s^visits; the system's rate sums
    that times the arrival rate, and its reliability over `time` is exp(−rate × time).
    """
    non_negative(failure_rates=failure_rates, time=time)
    require(tasks, "tasks", "needs at least one task")
    modules = Modules("failure_rates", failure_rates)
    rows = [_task_failure(name, task, modules, failure_rates) for name, task in tasks.items()]
    rate = fsum(row.failure_rate for row in rows)
    return Kubat(
        rate,
        fsum(tasks[row.name].arrival_rate * row.exact_failure_probability for row in rows),
        None if time is None else exp(-rate * time),
        tuple(sorted(rows, key=lambda row: -row.failure_rate)),
    )


def _task_failure(
    name: str, task: Task, modules: Modules, failure_rates: Mapping[str, float]
) -> TaskFailure:
    prefix = f"tasks.{name}."
    times_field = f"{prefix}visit_time"
    non_negative(**{f"{prefix}arrival_rate": task.arrival_rate, times_field: task.visit_time})
    chain = modules.chain(task.entry, task.transitions, prefix)
    visits = chain.visits()
    untimed = (visits > 0) & np.array([module not in task.visit_time for module in modules.names])
    require(not untimed.any(), times_field, f"lacks a value for {modules.listed(untimed)}; add one")
    hazards = modules.vector(task.visit_time, times_field, complete=False)
    hazards *= modules.vector(failure_rates, "failure_rates")
    if task.time_distribution == "exponential":
        hazards = np.log1p(hazards)
    failure = -expm1(-float(visits @ hazards))
    exact = chain.failure(-np.expm1(-hazards))
    return TaskFailure(name, failure, exact, task.arrival_rate * failure, modules.by_name(visits))
