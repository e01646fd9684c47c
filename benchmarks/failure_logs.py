"""Reads a folder of real failure logs with its reference.json, for the growth benchmarks."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from predictors.growth import FailureLog


@dataclass(frozen=True)
class RealLog:
    """`system` is shared by the logs that record the same failures."""

    name: str
    system: str
    log: FailureLog
    reference: dict[str, Any]


def read_logs(folder: Path) -> list[RealLog]:
    logs = []
    for name, entry in json.loads((folder / "reference.json").read_text())["sets"].items():
        table = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)
        if entry["kind"] == "intervals":
            log = FailureLog.from_intervals(table, end=table.sum() + entry["trailing"])
        else:
            log = FailureLog.from_counts(table[:, 1], table[:, 0])
        logs.append(RealLog(name, entry["system"], log, entry))
    return logs
