"""Prints the table of speeds: python tests/benchmarks/run.py [--growth | --catalogue] [--backends flint]

Every timing is the process time of the first call of its kind in a new process, so nothing is cached. It
includes reading the equation, the fluxes and the verification, but not the imports.
"""

import argparse
import json
import multiprocessing
import os
import resource
import subprocess
import sys
import time
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parent.parent))

from equations import (
    HIROTA_SATSUMA,
    KDV,
    NLS_PAIR,
    SAWADA_KOTERA,
    SEVENTH_ORDER,
    TODA,
    VOLTERRA,
    lotka_volterra,
)

KAUP_KUPERSHMIDT = "u_t + 20*u**2*u_x + 25*u_x*u_xx + 10*u*u_xxx + u_5x = 0"
MODIFIED_VOLTERRA = "u_t(n) = u(n)**2*(u(n+1) - u(n-1))"
BLASZAK_MARCINIAK = (
    "u_t(n) = w(n+1) - w(n-1); v_t(n) = u(n-1)*w(n-1) - u(n)*w(n); w_t(n) = w(n)*(v(n) - v(n+1))"
)
LATTICE_PAIR = (
    "u_t(n) = (a*u(n+1) - b*u(n-1))*(1 + u(n)*v(n))*(1 - u(n)*v(n+1));"
    "v_t(n) = (b*v(n+1) - a*v(n-1))*(1 + u(n)*v(n))*(1 - u(n-1)*v(n))"
)
SEVENTH_FAMILY = (
    "u_t + a*u^3*u_x + b*u_x^3 + c*u*u_x*u_xx + d*u^2*u_xxx + e*u_xx*u_xxx + f*u_x*u_4x + 14*u*u_5x + u_7x"
)
NOUMI_YAMADA = "; ".join(
    f"f{k}' = f{k}*(f{(k + 1) % 5} - f{(k + 2) % 5} + f{(k + 3) % 5} - f{(k + 4) % 5}) + a{k}"
    for k in range(5)
)
ABC = "x' = x*(C*y + z); y' = y*(A*z + x); z' = z*(B*x + y)"
GAS = "u_t + u*u_x + v*u_y + w_x; v_t + u*v_x + v*v_y + w_y; w_t + u*w_x + v*w_y + k*w*(u_x + v_y)"
COUPLED_KDV = "u_t = a*u_xxx + b*u*u_x + c*v*v_x; v_t = d*v_xxx + e*u*v_x + f*v*u_x"


class Work(NamedTuple):
    title: str
    equations: str
    test: str
    rank: int | None = None
    target: float | None = None  # on FLINT, in units of B
    whole_process: bool = False
    megabytes: int | None = None  # the target for the peak memory
    finds: bool = True
    nonzero: str = ""


TABLE = [
    Work("KdV density, rank 16", KDV, "densities", 16, 1 / 300),
    Work("KdV density, rank 22", KDV, "densities", 22, 1 / 150),
    Work("KdV density, rank 40", KDV, "densities", 40, 1),
    Work("KdV density, rank 50", KDV, "densities", 50, 0.4, megabytes=250),
    Work("KdV symmetry, rank 15", KDV, "symmetries", 15, 1 / 300),
    Work("KdV symmetry, rank 41", KDV, "symmetries", 41, 2 / 3),
    Work("Volterra density, rank 8", VOLTERRA, "densities", 8, 1 / 2),
    Work("Hénon-Heiles symmetries, rank 12", "@henon-heiles", "symmetries", 12, 2, finds=False),
    Work("Painlevé, Kaup-Kupershmidt", KAUP_KUPERSHMIDT, "painleve", None, 1 / 100),
    Work("Painlevé, Hirota-Satsuma with a", HIROTA_SATSUMA, "painleve", None, 1 / 50),
    Work("Painlevé, seventh-order family, 6 parameters", SEVENTH_FAMILY, "painleve", None, 2),
    Work("Painlevé, Noumi-Yamada", NOUMI_YAMADA, "painleve", None, 1),
    Work("Painlevé, Lotka-Volterra with A, B, C", ABC, "painleve"),
    Work("Painlevé, gas dynamics in two dimensions", GAS, "painleve"),
    Work("`integrab painleve` on KdV, whole process", KDV, "painleve", None, 1 / 22, whole_process=True),
    Work("`integrab check` on KdV, whole process", KDV, "check", None, 1 / 4, whole_process=True),
    Work("Sawada-Kotera density, rank 48", SAWADA_KOTERA, "densities", 48),
    Work("NLS pair density, rank 18", NLS_PAIR, "densities", 18),
    Work("Toda density, rank 8", TODA, "densities", 8, 1, megabytes=300),
    Work("Lotka-Volterra k = 5 density, rank 5", lotka_volterra(5), "densities", 5),
    Work("Seventh-order class, 7 parameters, rank 8", SEVENTH_ORDER, "densities", 8),
    Work("Lattice pair with a and b, densities", LATTICE_PAIR, "densities"),
    Work("Camassa-Holm, densities", "@camassa-holm", "densities", None, 1 / 2),
    Work("Camassa-Holm, symmetries", "@camassa-holm", "symmetries"),
    Work("Short pulse, densities", "u_xt = u + (u**3)_xx/6", "densities"),
    Work("KdV, recursion operator", KDV, "recursion"),
    Work("Modified Volterra, recursion operator", MODIFIED_VOLTERRA, "recursion", None, 1 / 20),
    Work("Drinfeld-Sokolov-Wilson, recursion operator", "@drinfeld-sokolov-wilson", "recursion"),
    Work("Blaszak-Marciniak, no recursion operator", BLASZAK_MARCINIAK, "recursion", finds=False),
    Work("KdV, Lax pair", KDV, "lax", None, 1 / 30),
    Work("Drinfeld-Sokolov-Wilson, Lax pair", "@drinfeld-sokolov-wilson", "lax", None, 1),
    Work("Fifth-order family, Lax pairs", "@kdv5", "lax"),
    Work("Ablowitz-Ladik, Lax pair", "@ablowitz-ladik", "lax"),
    Work("Quartic KdV, no Lax pair", "@quartic-kdv", "lax", None, 1 / 30),
    Work("Vector mKdV, no Lax pair", "@vector-mkdv", "lax", None, 1),
    Work("KP, Lax pair", "@kp", "lax", None, 1 / 3),
    Work("Novikov, Lax pair", "@novikov", "lax", None, 2),
    Work("Zakharov-Kuznetsov, no Lax pair", "@zakharov-kuznetsov", "lax", None, 1),
    Work("Formal test, Kawahara", "@kawahara", "formal", None, 1 / 50),
    Work(
        "Formal test, seventh-order class, 6 parameters",
        SEVENTH_ORDER.replace("g*", "14*"),
        "formal",
        None,
        1 / 2,
    ),
    Work("Scattering, BBM", "@bbm", "scattering", None, 1 / 100),
    Work("Scattering, KP", "@kp", "scattering", None, 1 / 20, finds=False),
    Work("Scattering, Manakov", "@manakov", "scattering", None, 1 / 2, finds=False),
    Work("Scattering, the b-family", "@b-family", "scattering", None, 1 / 5),
    Work("Scattering, coupled KdV with 6 parameters", COUPLED_KDV, "scattering", None, 3, nonzero="a,c,d"),
    Work("Integrals, the Hénon-Heiles family", "@henon-heiles", "integrals", None, 1.5),
    Work("Integrals, Kowalevski's top", "@kowalevski-top", "integrals", None, 1),
    Work("Integrals, Lotka-Volterra with A, B, C", ABC, "integrals", None, 5),
    Work("Solitons, KP", "@kp", "solitons", None, 1 / 3),
    Work("Solitons, NLS", "@nls", "solitons", None, None),
    Work("Discrete: quad, H3", "@h3", "quad", None, 1 / 3),
    Work("Discrete: integrals, Lyness of order 3", "@lyness3", "integrals", None, 1),
    Work("Discrete: confinement, Somos-4", "@somos4", "confinement", None, 1 / 10),
    Work("Galois test, the Lorenz family", "@lorenz", "galois", None, 1),
]
GROWTH = [
    *(Work(f"KdV density, rank {rank}", KDV, "densities", rank) for rank in (20, 30, 40, 50, 60)),
    *(Work(f"KdV symmetry, rank {rank}", KDV, "symmetries", rank) for rank in (21, 31, 41, 51)),
    *(Work(f"Volterra density, rank {rank}", VOLTERRA, "densities", rank) for rank in (6, 8, 10)),
]


def catalogue_rows():
    """Those that a registered test takes: maps need the confinement plugin."""
    from integrab_core import System
    from integrab_core.reading.catalogue import catalogue
    from integrab_core.running.run import named_test

    names = (f"@{name}" for name in catalogue())
    taken = (name for name in names if not named_test("check").why_not(System(name)))
    return [Work(f"`check {name}`", name, "check", None, 3, whole_process=True) for name in taken]


def measure(work, backend):
    """Runs in the child process."""
    from integrab_core import System, limits

    options = {} if work.rank is None else {"rank": work.rank}
    small = "w_tt = t*w^2" if work.test in ("integrals", "galois") else "w_t = w*w_y + w_yy"
    small = {"quad": "w*w12 = w1 + w2", "confinement": "w(n+1) = w(n) + 1"}.get(work.test, small)
    System(small).run(work.test, backend=backend, **dict.fromkeys(options, 1))  # the imports
    began = time.process_time()
    with limits(ansatz=10**7) if options else nullcontext():  # a default search may end at the limit
        result = System(work.equations, nonzero=work.nonzero or ()).run(work.test, backend=backend, **options)
    seconds = time.process_time() - began
    if work.test == "lax":
        assert bool(result.pairs) != ("no Lax pair" in work.title)
    elif work.test == "painleve":
        assert result.branches or result.untested
    else:
        found = {"recursion": "operators", "check": "conclusion", "quad": "pairs", "confinement": "degrees"}
        found |= dict.fromkeys(["formal", "scattering", "galois"], "obstructions")
        assert bool(getattr(result, found.get(work.test, "results"))) == work.finds
    print(json.dumps([seconds, peak_megabytes()]))


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def time_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def once(work, backend, cap):
    if work.whole_process:
        command = [
            str(Path(sys.executable).with_name("integrab")),
            work.test,
            work.equations,
            "--backend",
            backend,
        ]
    else:
        command = [sys.executable, __file__, "--child", json.dumps([work, backend])]
    began = time_of_children()
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=cap).stdout
    return (time_of_children() - began, None) if work.whole_process else json.loads(output)


class Pace:
    """Times on a machine whose speed drifts. A loop shares the core, and its pace scales each time."""

    def __init__(self):
        self._counts = multiprocessing.Array("d", 2, lock=False)  # its rounds, and the time that they took
        multiprocessing.Process(target=self._loop, daemon=True).start()
        self._first = None

    def _loop(self):
        while True:
            {(k % 97, k % 13): str(k) for k in range(3000)}
            self._counts[:] = self._counts[0] + 1, time.process_time()

    def __call__(self, run):
        """The outcome of a run, with its time as it would have been at the pace of the first run."""
        before, (seconds, *rest) = self._counts[:], run()
        rounds, spent = (b - a for a, b in zip(before, self._counts[:], strict=True))
        self._first = self._first or rounds / spent
        return seconds * rounds / spent / self._first, *rest


def timed(work, backend, cap, repeat, pace):
    """The best of several runs, since noise only adds time, or with a pace the median. None past the cap."""
    try:
        runs = [pace(run := partial(once, work, backend, cap))]
        more = 8 if runs[0][0] < 0.25 else 2 if runs[0][0] < 2 else 0
        runs += [pace(run) for _ in range(more * repeat)]
    except subprocess.TimeoutExpired:
        return None
    return sorted(runs)[len(runs) // 2 if isinstance(pace, Pace) else 0]


def in_b(ratio):
    return f"B/{1 / ratio:.0f}" if ratio <= 0.25 or ratio in (1 / 2, 1 / 3) else f"{ratio:.2g} B"


def in_seconds(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--growth", action="store_true", help="time and memory by rank")
    parser.add_argument("--catalogue", action="store_true", help="`check` on every entry, once")
    parser.add_argument(
        "--backends", default="flint,symengine,sympy", help="the first is held to the targets"
    )
    parser.add_argument("--cap", type=float, default=60, help="seconds allowed for one run")
    parser.add_argument("--only", default="", help="run the rows whose titles hold this")
    parser.add_argument(
        "--steady", action="store_true", help="correct for drifts in the speed of the machine"
    )
    parser.add_argument("--child", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        work, backend = json.loads(options.child)
        measure(Work(*work), backend)
        return 0
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    baseline = [sys.executable, str(Path(__file__).with_name("baseline.py"))]
    pace = Pace() if options.steady else lambda run: run()
    (unit,) = min(pace(lambda: (float(subprocess.check_output(baseline)),)) for _ in range(3))
    backends, missed = options.backends.split(","), 0
    print(f"B = {unit:.2f} s\n")
    header = ["Work", "Target", backends[0], "in B", "Peak memory", *backends[1:]]
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|")
    rows = catalogue_rows() if options.catalogue else GROWTH if options.growth else TABLE
    for work in (w for w in rows if options.only in w.title):
        runs = [timed(work, backend, options.cap, not options.catalogue, pace) for backend in backends]
        first = runs[0]
        times = [in_seconds(run[0]) if run else f"over {options.cap:g} s" for run in runs]
        miss = work.target is not None and (not first or first[0] > work.target * unit)
        is_heavy = bool(work.megabytes and first and first[1] > work.megabytes)
        missed += miss or is_heavy
        cells = [
            work.title,
            (in_b(work.target) if work.target else "")
            + (f", {work.megabytes} MB" if work.megabytes else "")
            + (" MISSED" if miss or is_heavy else ""),
            times[0],
            in_b(first[0] / unit) if first else "",
            f"{first[1]:.0f} MB" if first and first[1] else "",
            *times[1:],
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
