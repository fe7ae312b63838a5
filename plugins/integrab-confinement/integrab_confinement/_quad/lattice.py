"""Which coefficients may be the lattice parameters, and which choices of them pass at random values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations
from random import Random
from typing import NamedTuple

from integrab_core import InputError
from integrab_core.algebra import ModularPoint, Quotient
from integrab_core.plugin import Call, Formula, Symbol

from .._sample import Pair, Rule
from .square import FAR, Square, vertex

_USUAL = ("p", "q", "alpha", "beta", "a", "b")
_TRIES = 200  # each square root of a lattice parameter is missing at half of its values


class Choice(NamedTuple):
    """The parameters of the first direction, and those that answer to them in the second."""

    p: tuple[Symbol, ...]
    q: tuple[Symbol, ...]


def why_no_cube(square: Square) -> str | None:
    system = square.system
    if system.unknowns[1:]:
        return "the cube is tried for one unknown only"
    if FAR not in square.toward:
        return f"the equation does not give {Formula.of(*vertex(system, FAR))} rationally"
    if sum(s.name in system.unknowns for s in square.far.symbols()) < 3:
        return "the equation does not hold all four corners"
    for atom in square.far.atoms():
        if isinstance(atom, Call) or (
            isinstance(atom, Symbol) and atom.across and atom.name in system.functions
        ):
            return f"{Formula.of(atom)} is no lattice parameter; write a function of one variable for each"
    if not next(choices(square), None):
        return "the equation has no parameter for each of its two directions"
    return None


def _coefficients(square: Square) -> dict[Symbol, str]:
    """Each, with the variable on which it depends, if any. Those with the usual names come first."""
    system = square.system
    others = (*system.unknowns, *system.declarations.transcendental)
    found = [s for s in square.far.symbols() if s.name not in others]
    found.sort(key=lambda s: (*_USUAL, stem := s.name.rstrip("0123456789")).index(stem))
    return {s: s.site or s.name * (s.name in system.sites) for s in found}


def _fits(choice: Choice, coefficients: dict[Symbol, str], sites: Sequence[str]) -> bool:
    """A coefficient that varies along a direction must be a parameter of that direction."""
    return all(s in choice[sites.index(site)] for s, site in coefficients.items() if site)


def choices(square: Square) -> Iterator[Choice]:
    """Every choice of one or two parameters for a direction, the likelier first."""
    coefficients = _coefficients(square)
    singles = (Choice((p,), (q,)) for pair in combinations(coefficients, 2) for p, q in (pair, pair[::-1]))
    doubles = (
        Choice(p, q)
        for four in combinations(coefficients, 4)
        for p in combinations(four, 2)
        for q in permutations(s for s in four if s not in p)
    )
    return (c for own in (singles, doubles) for c in own if _fits(c, coefficients, square.system.sites))


def named_choice(square: Square, names: Sequence[str]) -> Choice:
    coefficients = _coefficients(square)
    by_name = {s.name: s for s in coefficients}
    if strangers := [name for name in names if name not in by_name]:
        known = ", ".join(by_name) or "none"
        raise InputError(f"--lattice names {strangers[0]}, which is no coefficient (coefficients: {known})")
    half = len(names) // 2
    choice = Choice(*(tuple(by_name[name] for name in own) for own in (names[:half], names[half:])))
    if not _fits(choice, coefficients, square.system.sites):
        first, second = square.system.sites
        raise InputError(f"--lattice must name the functions of {first} first, and then those of {second}")
    return choice


class RandomCubes:
    """Cubes with random residues at four corners. One that does not close proves a choice inconsistent."""

    def __init__(self, square: Square) -> None:
        known = [s for corner in ((0, 0), (1, 0), (0, 1)) for s in vertex(square.system, corner)]
        self._rule, self._dice = Rule([square.far], known, square.algebra), Random(0)
        self._point = self._rule.point(self._dice)

    def closes(self, choice: Choice) -> bool:
        prime, position = self._point.prime, self._rule.space.ring.position
        free = {k: self._point.coordinate(k) for atom, k in position.items() if isinstance(atom, Symbol)}
        for _ in range(_TRIES):
            p, q, r = ([self._dice.randrange(1, prime) for _ in choice.p] for _ in range(3))
            with suppress(ZeroDivisionError):
                faces = []
                for values in (p + q, p + r, q + r):
                    given = free | dict(
                        zip(map(position.__getitem__, choice.p + choice.q), values, strict=True)
                    )
                    point = ModularPoint(self._rule.space, self._dice, prime, given)
                    faces.append(self._rule.quotients[0].mapped(point.value))
                (a, b), *others = around(faces, [(self._dice.randrange(prime), 1) for _ in range(4)])
                return not any((a * d - b * c) % prime for c, d in others)
        return True  # the exact test decides


def around(faces: Sequence[Quotient], values: Sequence[Pair]) -> list[Pair]:
    """The far corner of the cube in three ways, from the faces for (p, q), (p, r) and (q, r)."""
    (f12, f13, f23), (u, u1, u2, u3) = faces, values
    u12, u13, u23 = f12([u, u1, u2]), f13([u, u1, u3]), f23([u, u2, u3])
    return [f12([u3, u13, u23]), f13([u2, u12, u23]), f23([u1, u12, u13])]
