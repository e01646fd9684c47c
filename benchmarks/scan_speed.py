"""Speed and memory of `scan` and `check`, as ratios to the peers in the same run.

    python benchmarks/scan_speed.py WORK_FOLDER

Installs the peers and unpacks the Django 5.2 wheel in the folder. Needs Linux, and idle cores.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from typing import NamedTuple

PEERS = ("big-code-analysis-cli", "lizard", "radon")
FAULTCAST = Path(sys.executable).with_name("faultcast")
HOOK_FILE_LINES = 300


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


def prepare(work: Path) -> tuple[Path, Path]:
    """The peers' programs and Django's tree."""
    peers, django = work / "peers" / "bin", work / "django"
    if not (peers / "bca").exists():
        subprocess.run([sys.executable, "-m", "venv", peers.parent], check=True)
        subprocess.run([peers / "pip", "install", "--quiet", *PEERS], check=True)
    if not django.exists():
        download = ["download", "--quiet", "--no-deps", "--dest", work, "django==5.2"]
        subprocess.run([peers / "pip", *download], check=True)
        with zipfile.ZipFile(next(work.glob("*jango-5.2-*.whl"))) as wheel:
            wheel.extractall(django, [name for name in wheel.namelist() if name.endswith(".py")])
    for copy in range(10):
        if not (work / "ten" / str(copy)).exists():
            shutil.copytree(django, work / "ten" / str(copy))
    return peers, django


def cost(command: list[object]) -> Cost:
    """CPU includes the worker processes; memory is that of the largest process."""
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):  # 1 is lizard's and our own "found something"
        raise SystemExit(f"{command} exited with {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024)


def medians(commands: dict[str, list[object]], rounds: int) -> dict[str, Cost]:
    """The commands take turns, so that a busy moment hits them all; the first round warms up."""
    runs = [{name: cost(command) for name, command in commands.items()} for _ in range(rounds + 1)]
    return {
        name: Cost(*map(statistics.median, zip(*(run[name] for run in runs[1:]), strict=True)))
        for name in commands
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    work = arguments.work.resolve()
    peers, django = prepare(work)
    os.environ["FAULTCAST_CACHE_DIR"] = str(work / "cache")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    one = min(
        sorted(django.rglob("*.py")),
        key=lambda file: abs(file.read_bytes().count(b"\n") - HOOK_FILE_LINES),
    )
    scan = [FAULTCAST, "scan", "--no-history", "--format", "json"]
    costs = medians(
        {
            "scan": [*scan, "--no-cache", django],
            "scan, warm cache": [*scan, django],
            "scan, ten copies": [*scan, "--no-cache", work / "ten"],
            "bca": [peers / "bca", "metrics", "--format", "json", django],
            "lizard": [peers / "lizard", "-Ehalstead", "-Ecognitive", django],
        },
        arguments.rounds,
    )
    costs |= medians(
        {
            "check, one file": [FAULTCAST, "check", "--no-cache", one],
            "check, one file with findings": [
                FAULTCAST,
                "check",
                "--no-cache",
                one,
                "--max-cyclomatic=1",
            ],
            "lizard, one file": [peers / "lizard", one],
        },
        arguments.rounds * 4,
    )
    radon = [cost([peers / "radon", name, django]) for name in ("cc", "mi", "raw", "hal")]
    for name, spent in costs.items():
        print(
            f"{name:32} CPU {spent.cpu:6.2f} s  wall {spent.wall:6.2f} s  {spent.megabytes:4.0f} MB"
        )
    cold, hook = costs["scan"], costs["lizard, one file"].wall
    ratios = {
        "scan CPU / bca's": cold.cpu / costs["bca"].cpu,
        "scan CPU / lizard's": cold.cpu / costs["lizard"].cpu,
        "scan CPU / radon's four commands": cold.cpu / sum(each.cpu for each in radon),
        "scan wall / its CPU": cold.wall / cold.cpu,
        "warm scan CPU / bca's": costs["scan, warm cache"].cpu / costs["bca"].cpu,
        "check wall / lizard's": costs["check, one file"].wall / hook,
        "check with findings / lizard's": costs["check, one file with findings"].wall / hook,
        "ten copies CPU / one": costs["scan, ten copies"].cpu / cold.cpu,
        "ten copies wall / one": costs["scan, ten copies"].wall / cold.wall,
    }
    print(f"\nOne file: {one.relative_to(django)}")
    for name, ratio in ratios.items():
        print(f"{name:32} {ratio:5.2f}")


if __name__ == "__main__":
    main()
