"""Judge two integrators by how well they keep the Toda lattice's conserved quantities.

    python docs/examples/toda_drift.py [PICTURE.png]

It needs the extra `plot`.
"""

import sys

import numpy as np
import sympy as sp
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp
from sympy.core.function import AppliedUndef

from integrab_core import System
from integrab_densities import conserved_densities

SITES = 32
TODA = System(["u_t(n) = v(n-1) - v(n)", "v_t(n) = v(n)*(u(n) - u(n+1))"])


def on_ring(expression):
    """An expression in u(n + k, t) and v(n + k, t) as a function of the state of a periodic lattice."""
    jets = sorted(expression.atoms(AppliedUndef), key=str)
    places = [(TODA.unknowns.index(jet.name), int(jet.args[0] - sp.Symbol("n"))) for jet in jets]
    evaluate = sp.lambdify(jets, expression)
    return lambda state: evaluate(*(np.roll(state.reshape(2, SITES)[i], -k) for i, k in places))


def drifts(method, tolerance):
    """The times, and for each rank the relative change of the sum of its density over the lattice."""
    (solved,) = sp.solve(TODA.to_sympy(), [e.atoms(sp.Derivative).pop() for e in TODA.to_sympy()], dict=True)
    rates = [on_ring(solved[rate]) for rate in sorted(solved, key=str)]
    bump = np.exp(-(((np.arange(SITES) - SITES / 2) / 2) ** 2))
    solution = solve_ivp(
        lambda _, state: np.concatenate([rate(state) for rate in rates]),
        (0, 50),
        np.concatenate([bump, 1 + bump]),
        method=method,
        rtol=tolerance,
        atol=tolerance,
    )
    found = {}
    for entry in conserved_densities(TODA, rank="1..5").results:
        density = on_ring(entry.basis[0].density)
        totals = np.array([density(state).sum() for state in solution.y.T])
        found[entry.rank] = abs(totals / totals[0] - 1)
    return solution.t, found


def main(path="toda_drift.png"):
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (method, tolerance) in zip(panels, [("RK23", 1e-4), ("DOP853", 1e-10)], strict=True):
        times, found = drifts(method, tolerance)
        for rank, drift in found.items():
            axes.semilogy(times[1:], np.maximum(drift[1:], 1e-16), label=f"rank {rank}")
        axes.set(title=f"{method}, tolerance {tolerance:g}", xlabel="t")
        print(f"{method}: greatest drift {max(drift.max() for drift in found.values()):.0e}")
    panels[0].set_ylabel("relative drift")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    figure.savefig(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
