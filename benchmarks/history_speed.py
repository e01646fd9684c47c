"""What does history add to a scan, against a plain `git log` of the same repository?

Usage: python benchmarks/history_speed.py CLONE

Times are CPU seconds, git's included: the least of three runs. The source's facts are cached.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def cpu_seconds(command: list[str], cache: Path | None = None) -> float:
    """With `cache`, each run starts from its own copy of that cache."""
    times = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as copy:
            if cache:
                shutil.copytree(cache, copy, dirs_exist_ok=True)
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            run(command, Path(copy))
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def run(command: list[str], cache: Path) -> None:
    environment = os.environ | {"FAULTCAST_CACHE_DIR": str(cache)}
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)


def main(clone: str, cache: Path) -> None:
    scan = [sys.executable, "-m", "faultcast", "scan", clone, "--format", "json"]
    log = cpu_seconds(["git", "-C", clone, "log", "-M", "--name-status", "--", "*.py"])
    run([*scan, "--no-history"], cache)
    plain = cpu_seconds([*scan, "--no-history"], cache)
    added = {"first run": cpu_seconds(scan, cache)}
    run([*scan, "--rev", "HEAD^"], cache)
    added["after one new commit"] = cpu_seconds(scan, cache)
    run(scan, cache)
    added["cached"] = cpu_seconds(scan, cache)
    print(f"git log {log:.2f} s; scan without history {plain:.2f} s")
    for name, seconds in added.items():
        print(f"history, {name:22} adds {seconds - plain:.2f} s: {(seconds - plain) / log:.2f}×")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
