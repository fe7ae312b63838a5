"""The throughput of a survey on two cores against one, on 200 equations.

    python tests/benchmarks/survey_throughput.py [--repeats N] [--backend NAME]

Each time is that of the whole command, start-up included. On Linux the command is confined to as many cores
as it has jobs. The exit status is 1 if the ratio of the best times is below the target.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

TARGET = 1.7
EQUATIONS = 200
FAMILY = "u_t + a*u^2*u_x + b*u_x*u_xx + 10*u*u_xxx + u_5x = 0 --grid a=12..50:2 b=5..50:5"
WORK = ["--tests", "densities", "--rank", "2..22"]


def survey(jobs, backend):
    """The seconds that a survey takes, and its results."""
    confine = None
    if hasattr(os, "sched_setaffinity"):
        confine = partial(os.sched_setaffinity, 0, sorted(os.sched_getaffinity(0))[:jobs])
    with tempfile.TemporaryDirectory() as folder:
        (systems := Path(folder) / "systems.txt").write_text(FAMILY)
        command = [sys.executable, "-m", "integrab_core", "survey", systems, *WORK, "--backend", backend]
        began = time.perf_counter()
        subprocess.run([*command, "--jobs", str(jobs)], check=True, capture_output=True, preexec_fn=confine)
        seconds = time.perf_counter() - began
        records = list(map(json.loads, systems.with_suffix(".jsonl").read_text().splitlines()))
    assert [record["status"] for record in records] == ["done"] * EQUATIONS
    return seconds, {record["key"]: record["result"] for record in records}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--backend", default="flint")
    options = parser.parse_args()
    rounds = [[survey(jobs, options.backend) for jobs in (1, 2)] for _ in range(options.repeats)]
    assert all(results == rounds[0][0][1] for runs in rounds for _, results in runs)
    best = [min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True)]
    for jobs, seconds in enumerate(best, 1):
        print(f"--jobs {jobs}: {seconds:.1f} s, {EQUATIONS / seconds:.1f} equations a second")
    print(f"ratio: {best[0] / best[1]:.2f} (target {TARGET})")
    return int(best[0] / best[1] < TARGET)


if __name__ == "__main__":
    sys.exit(main())
