"""The atlas on one core and on two, and its memory: python -m benchmarks.atlas [PART ...]

The parts are cores, memory and six (default: the first two). `six` really decides and verifies all the
digraphs on six agents, which the other two only estimate. Each run is the whole command, from start to exit,
asking for the average. It needs Linux, and two cores that nothing else uses.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import psutil

from groebner_agree.topology.atlases.families import all_graphs, shapes_of

SIX = 1_047_008  # strongly connected digraphs on six agents, OEIS A035512
ROUNDS = 3


@dataclass
class Run:
    graphs: int
    seconds: float
    command_mb: float
    total_mb: float


def measure(arguments, cores):
    """Run the command held to so many cores, and sample the resident memory of all its processes."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    started, own, total = time.perf_counter(), 0, 0
    process = psutil.Popen(
        [sys.executable, "-m", "groebner_agree", *map(str, arguments), "--json"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    while True:
        with suppress(psutil.Error):
            sizes = [each.memory_info().rss for each in (process, *process.children(recursive=True))]
            own, total = max(own, sizes[0]), max(total, sum(sizes))
        with suppress(subprocess.TimeoutExpired):
            counts = json.loads(process.communicate(timeout=0.5)[0])
            break
    if process.returncode or counts["feasible"] != counts["graphs"]:
        sys.exit(f"not every graph was found feasible: {counts}")
    return Run(counts["graphs"], time.perf_counter() - started, own / 1e6, total / 1e6)


def build(family, folder, cores):
    out = folder / "atlas.sqlite"
    out.unlink(missing_ok=True)
    return measure(["atlas", *family, "--average", "--out", out], cores), out


def digraph6(hears):
    n = len(hears)
    bits = "".join(str(hears[v] >> u & 1) for u in range(n) for v in range(n)) + "0" * (-n * n % 6)
    return "&" + "".join(chr(63 + x) for x in (n, *(int(bits[i : i + 6], 2) for i in range(0, len(bits), 6))))


def streams(folder, counts):
    """Files of digraphs taken evenly from the whole six-agent family, and the seconds to list that."""
    started = time.perf_counter()
    spaced = [shape.hears for shape in islice(shapes_of(all_graphs(6)), 0, None, 20)]
    seconds = time.perf_counter() - started
    for count in counts:
        lines = (digraph6(spaced[i * len(spaced) // count]) + "\n" for i in range(count))
        (folder / f"{count}.d6").write_text("".join(lines))
    return seconds


def cores(folder):
    print(f"20,000 digraphs on 6 agents; load before: {os.getloadavg()[0]:.2f}")
    ratios = []
    for _ in range(ROUNDS):
        one, two = (build([folder / "20000.d6"], folder, count)[0].seconds for count in (1, 2))
        ratios.append(one / two)
        print(f"  one core {one:.1f} s, two cores {two:.1f} s: {one / two:.2f} times")
    print(f"  median: {statistics.median(ratios):.2f} times")


def memory(folder):
    print("digraphs on 6 agents, two cores")
    runs = []
    for count in (5000, 50000):
        run, out = build([folder / f"{count}.d6"], folder, 2)
        runs.append(run)
        say(run, out)
    small, large = runs
    each = (large.seconds - small.seconds) / (large.graphs - small.graphs)
    print(f"  ten times the graphs take {large.total_mb / small.total_mb:.3f} times the memory")
    minutes, gigabytes = each * SIX / 60, out.stat().st_size / large.graphs * SIX / 1e9
    print(f"  estimate for all {SIX:,}: {minutes:.1f} min on two cores, and a file of {gigabytes:.2f} GB")


def six(folder):
    print("all strongly connected digraphs on 6 agents, two cores: deciding, then verifying")
    run, out = build(["--agents", 6], folder, 2)
    say(run, out)
    say(measure(["verify", out], 2), out)


def say(run, out):
    print(
        f"  {run.graphs:>9,} graphs: {run.seconds:.1f} s; peak memory {run.command_mb:.0f} MB in the command, "
        f"{run.total_mb:.0f} MB with its workers; file {out.stat().st_size / 1e6:.1f} MB"
    )


def main():
    parts = {"cores": cores, "memory": memory, "six": six}
    names = sys.argv[1:] or ["cores", "memory"]
    if not set(names) <= parts.keys() or len(os.sched_getaffinity(0)) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        if set(names) != {"six"}:
            print(f"listing the digraphs on 6 agents: {streams(Path(folder), (5000, 20000, 50000)):.0f} s")
        for name in names:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
