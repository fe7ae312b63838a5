"""New unknowns in which the equations are rational, such as v = exp(I·u) for sine-Gordon.

An equation is a sum of monomials in exponentials and roots of the unknowns, and only their ratios matter. The
exponents of those ratios generate a lattice, and the new unknowns are a basis of it. With a finer lattice,
such as that of exp(I·u/3), they would branch where no term of the equations does.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import lcm, prod
from operator import sub
from typing import TypeAlias

from integrab_core import InputError, System, VerificationError
from integrab_core.algebra import Algebra, Lattice, Variety, determinant, echelon_form
from integrab_core.plugin import Atom, Call, Formula, Symbol, check_limit, with_unknowns

from .generators import atoms_of, field_for
from .scope import NOT_RATIONAL, functions_of_unknowns

Vector: TypeAlias = tuple[Fraction, ...]

_ONE = Formula.of(1)


def rationalised(system: System, algebra: Algebra) -> tuple[System, dict[str, Formula]]:
    """The system in new unknowns, with a note, and what each of those stands for."""
    if not functions_of_unknowns(system):
        return system, {}
    change = _Change(system, algebra)
    return change.rewritten(), change.meanings


class _Change:
    def __init__(self, system: System, algebra: Algebra) -> None:
        self._system, self._algebra, self._names = system, algebra, system.declarations.unused()
        self._field = field = field_for(system.equations, system.declarations, algebra)
        self._quotients = [self._lowest_terms(field.quotient(field(f))) for f in system.equations]
        atoms = atoms_of(quotient.numerator for quotient in self._quotients)
        functions = [atom for atom in atoms if not isinstance(atom, Symbol) and field.jets_in(atom)]
        roots = {atom: found for atom in functions if (found := Variety.definition(atom))}
        for atom, (degree, _) in roots.items():  # each of its values is a branch of its own
            check_limit("order", degree, f"the degree of the root {Formula.of(atom)}")
        self._angles = {a: a.arguments[0] for a in functions if isinstance(a, Call) and a not in roots}
        # Sums come first, so that a triangular basis can be solved for the unknowns.
        self._roots = dict(sorted(roots.items(), key=lambda item: bool(self._as_unknown(item[1][1]))))
        self.meanings: dict[str, Formula] = {}
        self._values: dict[str, Formula] = {}  # of the unknowns that go
        self._relations: list[Formula] = []
        self._divisors: list[Formula] = []

    def rewritten(self) -> System:
        system, split = self._system, [self._split(quotient.numerator) for quotient in self._quotients]
        count, ratios = len(self._angles), [vector for _, terms in split for vector in terms]
        angles = basis_among([vector[:count] for vector in ratios])
        powers = self._root_lattice([vector[count:] for vector in ratios])
        new = [*self._exponentials(angles), *self._radicals(powers)]
        unknowns = (*self.meanings, *(u for u in system.unknowns if u not in self._values))
        declarations = replace(system.declarations, unknowns=unknowns)

        def monomial(vector: Vector) -> Formula:
            return _product(new, [*coordinates(vector[:count], angles), *coordinates(vector[count:], powers)])

        sums = [Formula.sum(c * monomial(vector) for vector, c in terms.items()) for _, terms in split]
        changed = [_put(self._values, f, unknowns, system) for f in (*sums, *self._relations)]
        field = field_for(changed, declarations, self._algebra)
        changed = [self._lowest_terms(field.quotient(field(formula))) for formula in changed]
        if any(not isinstance(a, Symbol) and field.jets_in(a) for a in atoms_of(changed)):
            raise self._refusal("with an unknown that stands both within a function and outside it")
        self._check(changed, [m / q.denominator for (m, _), q in zip(split, self._quotients, strict=True)])

        divisors = self._constant_factors(
            [*self._divisors, *(f.denominator for f in (*self._quotients, *changed))]
        )
        nonzero = {s.name: f for f in divisors for s in f.symbols() if f == Formula.of(s)}
        nonzero = {name: f for name, f in nonzero.items() if name in system.parameters}
        equations = [self._primitive(formula.numerator) for formula in changed]
        equations[0] /= prod((f for f in divisors if f not in nonzero.values()), start=_ONE)
        notes = [*system.notes, self._note()]
        return System.from_formulas(equations, declarations, [*system.nonzero, *nonzero], notes)

    def _split(self, polynomial: Formula) -> tuple[Formula, dict[Vector, Formula]]:
        """The monomial that goes with the highest derivative, and the coefficients of the ratios to it."""
        functions: list[Atom] = [*self._angles, *self._roots]
        units = [Fraction(1)] * len(self._angles) + [Fraction(1, n) for n, _ in self._roots.values()]
        groups = polynomial.collected(functions.__contains__).items()
        terms = {tuple(dict(monomial).get(f, 0) for f in functions): c for monomial, c in groups}
        orders = {p: max((s.order for s in c.symbols()), default=0) for p, c in terms.items()}
        first = max(sorted(terms), key=orders.__getitem__, default=(0,) * len(units))
        ratios = {
            tuple(k * unit for k, unit in zip(map(sub, powers, first), units, strict=True)): c
            for powers, c in terms.items()
        }
        return _product(list(map(Formula.of, functions)), first), ratios

    def _exponentials(self, basis: Sequence[Vector]) -> list[Formula]:
        """Unknowns that the angles leave open stay, if they stand outside them; else each adds an angle."""
        angles = [Formula.sum(a * c for a, c in zip(self._angles.values(), b, strict=True)) for b in basis]
        held = [u for u in map(Symbol, self._system.unknowns) if u in atoms_of(angles)]
        ring = self._algebra.ring(atoms_of(angles))
        rows = [
            [a.numerator.collected(held.__contains__).get(frozenset({(u, 1)})) for u in held] for a in angles
        ]
        matrix = [[ring.strict_polynomial(c) if c else ring.zero for c in row] for row in rows]

        def minor(lines: Sequence[int], columns: Sequence[int]) -> Formula:
            return ring.formula(determinant(ring, [[matrix[i][j] for j in columns] for i in lines]))

        bare = {a for q in self._quotients for product, _ in q.terms for a, _ in product}
        bare.update(atoms_of(base for _, base in self._roots.values()))
        lines, preferred = range(len(angles)), sorted(range(len(held)), key=lambda j: held[j] in bare)
        columns = next((c for c in combinations(preferred, len(angles)) if minor(lines, c)), None)
        if columns is None:
            raise self._refusal("since more of its exponentials are independent than it has unknowns")
        new = [self._new(angle.call("exp")) for angle in angles]
        left = {held[j]: Formula.of(held[j]) for j in range(len(held)) if j not in columns}
        for u in (u for u in left if u not in bare):
            own = next(angle for angle in self._angles.values() if u in angle.symbols())
            self._divisors.append(scale := own / left[u])
            left[u] = self._values[u.name] = self._new(own.call("exp")).call("log") / scale
        rest = left | {held[j]: Formula.of(0) for j in columns}
        sides = [
            (v.call("log") - a.substitute(rest)) * a.denominator for v, a in zip(new, angles, strict=True)
        ]
        self._divisors += [whole := minor(lines, columns), *(angle.denominator for angle in angles)]
        for k, j in enumerate(columns):  # by Cramer's rule
            others = columns[:k] + columns[k + 1 :]
            terms = (sides[i] * minor([*lines[:i], *lines[i + 1 :]], others) * (-1) ** (i + k) for i in lines)
            self._values[held[j].name] = Formula.sum(terms) / whole
        return new

    def _root_lattice(self, vectors: Sequence[Vector]) -> list[Vector]:
        return Lattice([*vectors, *_units(len(self._roots))]).basis

    def _radicals(self, basis: Sequence[Vector]) -> list[Formula]:
        """A root of an unknown takes its place. A root of a sum comes with its equation."""
        bases, units, new = [base for _, base in self._roots.values()], [*_units(len(basis))], list[Formula]()
        for base, unit, vector in zip(bases, units, basis, strict=True):
            degree = lcm(*(a.denominator for a in vector))
            root = _product(bases, [int(a * degree) for a in vector]).power(Fraction(1, degree))
            new.append(base if vector == unit else self._new(root))
        for base, unit in zip(bases, units, strict=True):
            if (value := _product(new, coordinates(unit, basis))) == base:
                continue
            if (name := self._as_unknown(base)) and name not in self._values:
                self._values = {u: f.substitute({Symbol(name): value}) for u, f in self._values.items()}
                self._values[name] = value
            else:
                self._relations.append((value - base).numerator)
        return new

    def _check(self, changed: Sequence[Formula], factors: Sequence[Formula]) -> None:
        """With their meanings put back, the new equations are the given ones but for known factors."""
        field, system = self._field, self._system
        wanted = [field(f) / field(factor) for f, factor in zip(system.equations, factors, strict=True)]
        found = [field(_put(self.meanings, formula, system.unknowns, system)) for formula in changed]
        if found != wanted + [field.zero] * len(self._relations):
            raise VerificationError("the substitution of the Painlevé test does not give the equations back")

    def _new(self, meaning: Formula) -> Formula:
        self.meanings[name := next(self._names)] = meaning
        return Formula.of(Symbol(name))

    def _as_unknown(self, formula: Formula) -> str | None:
        return next((u for u in self._system.unknowns if formula == Formula.of(Symbol(u))), None)

    def _lowest_terms(self, quotient: Formula) -> Formula:
        if not quotient:
            return quotient
        ring = self._algebra.ring(quotient.atoms())
        _, above, below = ring.cofactors(
            *map(ring.strict_polynomial, (quotient.numerator, quotient.denominator))
        )
        return ring.formula(above) / ring.formula(below)

    def _primitive(self, polynomial: Formula) -> Formula:
        """Without a common factor I, or a common number."""
        unit = Formula.of(-1).sqrt()
        if all(polynomial.collected(unit.atoms().__contains__)):
            polynomial *= unit
        ring = self._algebra.ring(
            sorted(polynomial.atoms(), key=lambda a: -a.order if isinstance(a, Symbol) else 0)
        )
        return polynomial and ring.formula(ring.primitive(ring.strict_polynomial(polynomial)))

    def _constant_factors(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Those that hold parameters or coefficient functions, and nothing else."""
        names = {*self._system.parameters, *self._system.functions}
        ring = self._algebra.ring(atoms_of(formulas))
        factors = (
            ring.formula(f) for g in formulas for f, _ in ring.factor(ring.strict_polynomial(g.numerator))
        )
        return [f for f in dict.fromkeys(factors) if f.symbols() and f.names() <= names]

    def _note(self) -> str:
        meanings = ", ".join(f"{name} = {meaning}" for name, meaning in self.meanings.items())
        given = "; ".join(f"{equation} = 0" for equation in self._system.equations)
        assumed = ", ".join(f"{factor} ≠ 0" for factor in self._constant_factors(self._divisors))
        return (
            f"This is {given}"
            + f", with {meanings}" * bool(meanings)
            + f", for {assumed}" * bool(assumed)
            + "."
        )

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"{NOT_RATIONAL} {', '.join(map(str, functions_of_unknowns(self._system)))}, {cause}"
        )


def _put(values: Mapping[str, Formula], formula: Formula, unknowns: Sequence[str], system: System) -> Formula:
    """With values, which are written in some `unknowns`, for others and for their derivatives."""
    arguments = replace(system.declarations, unknowns=tuple(unknowns)).arguments
    return with_unknowns(formula, {Symbol(name): value for name, value in values.items()}, arguments)


def _product(factors: Sequence[Formula], powers: Sequence[int]) -> Formula:
    return prod((factor**power for factor, power in zip(factors, powers, strict=True)), start=_ONE)


def _units(size: int) -> Iterator[Vector]:
    return (tuple(Fraction(i == j) for j in range(size)) for i in range(size))


def basis_among(vectors: Sequence[Vector]) -> list[Vector]:
    """The shortest independent vectors, if they generate the others; else Hermite's basis."""
    chosen: list[Vector] = []
    for vector in sorted(vectors, key=lambda v: (sum(map(abs, v)), [-a for a in v])):
        if len(Lattice([*chosen, vector]).basis) > len(chosen):
            chosen.append(vector)
    whole = Lattice(vectors).basis
    return chosen if Lattice(chosen).basis == whole else whole


def coordinates(vector: Vector, basis: Sequence[Vector]) -> list[int]:
    """The whole numbers with which a basis gives a vector of its lattice."""
    rows = ({j: a for j, a in enumerate(row) if a} for row in zip(*basis, vector, strict=True))
    return [int(row.get(len(basis), 0)) for row in echelon_form(rows)]
