"""Whether an operator is hereditary: whether its Nijenhuis torsion vanishes.

With R'[X] for the derivative of R along a vector field X, and for arbitrary φ and ψ, that is

    N = R'[Rφ]ψ - R'[Rψ]φ - R(R'[φ]ψ - R'[ψ]φ).

The components of φ and ψ are taken as further unknowns, and so is each integral w = D⁻¹(density), with the
rule D w = density. The integrals within Rφ and Rψ are independent of all else, once the cosymmetries are
independent. The later ones need not be, so they are eliminated: an equation that holds w defines it, and then
D w = density says just that the derivative of that equation holds too. What is left must vanish identically.
No function has to be integrated, so the answer is always yes or no.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

from integrab_core.algebra import echelon_form
from integrab_core.calculus import (
    Combination,
    Expression,
    Functions,
    Operator,
    Tail,
    by_parts,
)
from integrab_core.plugin import Symbol


def is_hereditary(r: Operator) -> bool:
    return not any(_Torsion(r).conditions())


def _merged_tails(r: Operator) -> list[Tail]:
    """The same nonlocal part, with independent cosymmetries."""
    field, ansatz, tails = r.field, Combination(r.field), dict(enumerate(r.tails))
    totals = ansatz.of_vectors([right for _, right in r.tails])
    for relation in echelon_form(ansatz.basis(totals)):
        dropped, _ = tails.pop(first := min(relation))
        for k in relation.keys() - {first}:
            c = field((relation[k] / relation[first]).formula())
            tails[k] = Tail([f - g * c for f, g in zip(tails[k].left, dropped, strict=True)], tails[k].right)
    return list(tails.values())


class _Torsion:
    def __init__(self, r: Operator) -> None:
        old, size = r.field, r.shape[0]
        self._unknowns = old.declarations.unknowns
        added = tuple(f"#{k}" for k in range(2 * size + 4 * len(r.tails)))
        self.field = field = old.with_unknowns(added, {})
        self._names, self._variable = iter(added), field.variables[0]
        self._densities: dict[str, Expression] = {}
        self._products: list[tuple[Symbol, Symbol]] = []  # of an integral in Rφ and one in Rψ
        self._local = Operator(field, r.shape, {place: field(c.formula()) for place, c in r.terms.items()})
        self._tails = [[[field(f.formula()) for f in vector] for vector in tail] for tail in _merged_tails(r)]
        self._added, self._probes = added, (added[:size], added[size : 2 * size])
        self._phi, self._psi = ([field(field.jet(next(self._names))) for _ in range(size)] for _ in range(2))

    def conditions(self) -> list[Expression]:
        """Functions that all vanish just if the torsion does."""
        field, probes = self.field, (self._phi, self._psi)
        pairings = [self._pairings(probe) for probe in probes]
        images = [
            self._joined(self._local(probe), list(map(self._new_integral, own)))
            for probe, own in zip(probes, pairings, strict=True)
        ]
        free, size = len(self._densities), len(self._phi)
        integrals = list(map(field.jet, self._densities))
        self._products = list(product(integrals[: free // 2], integrals[free // 2 :]))

        def bracket(x: Functions, y: Functions) -> tuple[Functions, Functions]:
            """R'[x]ψ - R'[y]φ, as a part with no new integral, and the densities of those."""
            of_phi, of_psi = ([*image, *own] for image, own in zip(images, pairings, strict=True))
            both = [a - b for a, b in zip(self._along(of_psi, x), self._along(of_phi, y), strict=True)]
            return both[:size], both[size:]

        part, densities = bracket(*probes)
        inner = self._joined(part, list(map(self._integral, densities)))
        part, densities = bracket(*images)
        equations = self._joined(
            [a - self._reduced(b) for a, b in zip(part, self._local(inner), strict=True)],
            [self._integral(a - b) for a, b in zip(densities, self._pairings(inner), strict=True)],
        )
        for name in reversed(list(self._densities)[free:]):
            equations = self._without(field.jet(name), list(filter(None, map(self._cancelled, equations))))
        return list(map(self._cancelled, equations))

    def _pairings(self, vector: Functions) -> list[Expression]:
        return [self.field.dot(right, vector) for _, right in self._tails]

    def _joined(self, part: Functions, integrals: Functions) -> list[Expression]:
        """part + Σ G·w."""
        return [
            f + self.field.dot([left[i] for left, _ in self._tails], integrals) for i, f in enumerate(part)
        ]

    def _along(self, functions: Functions, direction: Functions) -> list[Expression]:
        """The derivatives along a vector field of the equation's own unknowns."""
        field = self.field

        @cache
        def moved(component: int, k: int) -> Expression:
            if not k:
                return direction[component]
            sign = 1 if k > 0 else -1
            return self._reduced(field.stepped(moved(component, k - sign), [sign]))

        return [
            field.sum(
                f.partial(jet) * moved(self._unknowns.index(jet.name), field.steps_of(jet)[0])
                for jet in f.jets()
                if jet.name in self._unknowns
            ).simplified()
            for f in functions
        ]

    def _new_integral(self, density: Expression) -> Expression:
        name = next(self._names)
        self._densities[name] = density
        return self.field(self.field.jet(name))

    def _integral(self, density: Expression) -> Expression:
        """By parts first. That is only for speed: as a rule nothing is left, and nothing is eliminated."""
        field, (phi, psi) = self.field, self._probes
        with_w = density.parts(lambda atoms: any(atom[0] in phi for atom in atoms)).get(False, field.zero)
        found = self._lowered(with_w, psi)
        for w, z in self._products:
            slope = density.partial(w).partial(z)
            found += by_parts(field, slope.cancelled())[0] * field(w) * field(z)
        found += self._lowered(density - self._divergence(found), phi)
        density = self._cancelled(density - self._divergence(found))
        ansatz, products = Combination(field), [field(w) * field(z) for w, z in self._products]
        residual = ansatz.of([-density]) + self._divergence(ansatz.of(products))
        if solution := ansatz.particular([residual]):
            return found + ansatz.value(products, solution, first=1)
        return found + self._new_integral(density)

    def _lowered(self, density: Expression, names: Sequence[str]) -> Expression:
        """A J for which density - D J has no derivative or shift of some unknowns, in which it is linear."""
        field, found = self.field, self.field.zero
        while moved := [jet for jet in density.jets() if jet.name in names and field.steps_of(jet)[0]]:
            jet = max(moved, key=lambda jet: abs(field.steps_of(jet)[0]))
            slope = density.partial(jet)
            if not field.site:
                piece = slope * field(jet.differentiated(self._variable, -1))
            else:
                piece = slope * field(jet)
                piece = self._reduced(piece.shifted(-1)) if jet.shift > 0 else -piece
            found, density = found + piece, density - self._divergence(piece)
        return found

    def _divergence(self, function: Expression) -> Expression:
        return self._reduced(self.field.divergence(function, self._variable))

    def _reduced(self, function: Expression) -> Expression:
        """With no derivative or shift of an integral. It is of degree at most 1 in each."""
        field, space, jets = self.field, self.field.along(), function.jets()
        for name, density in reversed(self._densities.items()):
            moved = [(jet, k) for jet in jets if jet.name == name and (k := field.steps_of(jet)[0])]
            for jet, k in moved:
                value = field.sum(space.step(density, m) * c for m, c in space.quotient(k))
                value += field(field.jet(name)) * (1 - space.weight)
                function += function.partial(jet) * (value - field(jet))
            jets = function.jets() if moved else jets
        return function.simplified()

    def _cancelled(self, function: Expression) -> Expression:
        """Coefficient by coefficient, since each has far fewer denominators than the whole."""
        if all(isinstance(atom, Symbol) for atom in function.atoms()):
            return function
        parts = function.parts(lambda atoms: (*(a for a in atoms if a[0] in self._added),))
        return self.field.sum(part.cancelled() for part in parts.values())

    def _without(self, integral: Symbol, equations: Sequence[Expression]) -> list[Expression]:
        """The conditions for an integral to exist with which some equations, linear in it, hold."""
        slopes = [equation.partial(integral) for equation in equations]
        holding = [k for k, slope in enumerate(slopes) if slope]
        if not holding:
            return list(equations)
        k = min(holding, key=lambda k: len(slopes[k]))
        pivot, lead = equations[k], slopes[k]
        others = [*equations[:k], *equations[k + 1 :], self._reduced(self.field.stepped(pivot, [1]))]
        return [(e * lead - pivot * c).simplified() if (c := e.partial(integral)) else e for e in others]
