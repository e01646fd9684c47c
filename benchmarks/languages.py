"""Compares functions found, cyclomatic complexity and CPU time with lizard and big-code-analysis.

    python benchmarks/languages.py --peers FOLDER REPOSITORY...

FOLDER holds the programs `lizard` and `bca`. All three tools get the same files: those that
faultcast scans, less the Python. For "To bca, all", bca picks the repository's files itself.
`--differences` lists what is missed or counted otherwise.
"""

import argparse
import csv
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

SCAN = [sys.executable, "-m", "faultcast", "scan", "--no-cache", "--no-history", "--jobs", "1"]
SCAN += ["--exclude", "*.py", "--format", "json"]
COLUMNS = ["Files", "Both find", "Found", "Equal", "CPU s", "To bca", "To bca, all", "To lizard"]
MAX_HEAD_LINES = 12
"""How far apart two tools may put a function's start: annotations and return types precede it."""


class Function(NamedTuple):
    line: int
    end_line: int
    cyclomatic: int
    name: str


def timed(command, folder):
    """The output, and the CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if not done.stdout:
        sys.exit(f"{command[0]} failed in {folder}:\n{done.stderr.decode(errors='replace')}")
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return done.stdout.decode(errors="replace"), seconds


def from_faultcast(output):
    return {
        file["path"]: [
            Function(each["line"], each["end_line"], each["cyclomatic"], each["name"])
            for each in file["functions"]
            if each["kind"] != "module"
        ]
        for file in json.loads(output)["files"]
    }


def from_lizard(output):
    functions = defaultdict(list)
    for row in csv.reader(output.splitlines()):
        functions[row[6]].append(Function(int(row[9]), int(row[10]), int(row[1]), row[7]))
    return functions


def from_bca(output):
    functions = defaultdict(list)
    for file in map(json.loads, output.splitlines()):
        waiting = file["spaces"][::-1]
        while waiting:
            space = waiting.pop()
            waiting += space["spaces"][::-1]
            if space["kind"] == "function":
                count = space["metrics"]["cyclomatic"]["value"]
                found = Function(space["start_line"], space["end_line"], count, space["name"] or "")
                functions[file["name"]].append(found)
    return functions


def in_order(functions):
    """Those on the same lines stay in the tool's own order, which is the source's."""
    return sorted(functions, key=lambda function: (function.line, -function.end_line))


def paired(these, those):
    """Index to index, for functions that end on one line or start on one; the closest first."""
    distances = sorted(
        (abs(this.line - that.line) + abs(this.end_line - that.end_line), i, j)
        for i, this in enumerate(these)
        for j, that in enumerate(those)
        if this.line == that.line
        or (this.end_line == that.end_line and abs(this.line - that.line) <= MAX_HEAD_LINES)
    )
    pairs, taken = {}, set()
    for *_, i, j in distances:
        if i not in pairs and j not in taken:
            pairs[i] = j
            taken.add(j)
    return pairs


def compare(repository, peers, repeats, list_differences):
    ours = from_faultcast(timed(SCAN, repository)[0])
    with tempfile.NamedTemporaryFile("w") as listing:
        print(*ours, sep="\n", file=listing, flush=True)
        command = [peers / "lizard", "--csv", "--input_file", listing.name]
        output, lizard_seconds = timed(command, repository)
        lizard = from_lizard(output)
        bca_all = [peers / "bca", "metrics", "-j1", "-O", "json"]
        bca_same = [*bca_all, "--paths-from", listing.name]
        bca = from_bca(timed(bca_same, repository)[0])
        # In turns, so that a busy spell slows all alike.
        commands = SCAN, bca_same, bca_all
        rounds = [[timed(each, repository)[1] for each in commands] for _ in range(repeats)]
    our_seconds, bca_seconds, whole_seconds = map(statistics.median, zip(*rounds, strict=True))
    both = found = equal = 0
    for path in ours:
        mine, bca_found, lizard_found = (in_order(tool[path]) for tool in (ours, bca, lizard))
        to_mine = paired(bca_found, mine)
        for i, j in paired(bca_found, lizard_found).items():
            theirs = lizard_found[j].cyclomatic, bca_found[i].cyclomatic
            count = mine[to_mine[i]].cyclomatic if i in to_mine else None
            both += 1
            found += count is not None
            equal += count in theirs
            if list_differences and count not in theirs:
                place = f"{repository / path}:{bca_found[i].line} {bca_found[i].name}"
                print(f"{place}: ours {count}, lizard {theirs[0]}, bca {theirs[1]}")
    print(
        f"| {repository.name} | {len(ours)} | {both} | {found / both:.1%} | {equal / found:.1%} "
        f"| {our_seconds:.2f} | {our_seconds / bca_seconds:.1f}× "
        f"| {our_seconds / whole_seconds:.1f}× "
        f"| {our_seconds / lizard_seconds:.1f}× |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("repositories", nargs="+", type=Path)
    parser.add_argument("--peers", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--differences", action="store_true")
    options = parser.parse_args()
    # An installed package has its bytecode; the first run writes that of a checkout.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print("| Repository |", " | ".join(COLUMNS), "|")
    print("|---|" + "--:|" * len(COLUMNS))
    for repository in options.repositories:
        compare(repository, options.peers.resolve(), options.repeats, options.differences)


if __name__ == "__main__":
    main()
