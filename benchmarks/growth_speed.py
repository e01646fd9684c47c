"""Speed of the growth fits in CPU time: against surpyval, against an import, and by log size.

Usage: python benchmarks/growth_speed.py FOLDER   (failure logs; needs surpyval installed)
"""

import resource
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from failure_logs import read_logs

from predictors.growth import FailureLog, analyze_growth, fit_model


def cpu_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The least of several runs, child processes included."""

    def clock() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def against_surpyval(folder: Path) -> None:
    """Our time includes every interval and the fit test; theirs is for the fit alone."""
    from surpyval import recurrent

    warnings.simplefilter("ignore")
    peers = {
        "goel-okumoto": recurrent.GoelOkumoto,
        "delayed-s": recurrent.YamadaDelayedS,
        "musa-okumoto": recurrent.MusaOkumoto,
        "duane": recurrent.CrowAMSAA,
    }
    for name, peer in peers.items():
        pairs = []
        for log in (real.log for real in read_logs(folder)):
            if log.kind == "grouped":
                periods = np.column_stack([log.starts, log.times])
                data = {"x": periods, "c": [2] * len(periods), "n": log.counts}
            else:
                data = {"x": np.append(log.times, log.end), "c": [0] * log.failures + [1]}
            try:
                theirs = cpu_time(partial(peer.fit, **data))
            except ValueError:  # it declines logs without growth
                continue
            pairs.append((cpu_time(partial(fit_model, log, name)), theirs))
        ours, theirs = np.transpose(pairs)
        print(
            f"{name}: {1000 * ours.mean():.1f} ms a fit on {ours.size} logs, "
            f"{ours.sum() / theirs.sum():.2f} of surpyval's (worst log {max(ours / theirs):.2f})"
        )


def against_an_import(folder: Path) -> None:
    def run(*arguments: str) -> None:
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    fit = cpu_time(partial(run, "-m", "faultcast", "fit", str(folder / "musa-sys5.csv")))
    peer = cpu_time(partial(run, "-c", "import scipy.stats"))
    print(f"fit on 831 failures: {fit:.2f} s, {fit / peer:.2f} times importing scipy.stats")


def by_size() -> None:
    for size in (1_000, 10_000, 100_000):
        shares = np.sort(np.random.default_rng(0).random(size))
        log = FailureLog.from_times(-np.log1p(-0.8 * shares))
        seconds = cpu_time(partial(analyze_growth, log), 1)
        print(f"default analysis of {size:,} failures: {seconds:.2f} s")


if __name__ == "__main__":
    against_surpyval(Path(sys.argv[1]))
    against_an_import(Path(sys.argv[1]))
    by_size()
