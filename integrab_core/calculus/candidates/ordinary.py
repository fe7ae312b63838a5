"""The functions of one unknown that a linear ordinary differential equation allows.

At order 0 the determining equations of a law or a symmetry are such equations, so the dependence on u need
not be guessed. Euclid's algorithm leaves one equation, whose order is the number of solutions.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from integrab_core.calculus.fields.combination import Combination, basis_among
from integrab_core.calculus.fields.differential import DifferentialField
from integrab_core.calculus.fields.expression import Expression
from integrab_core.calculus.operators.quadrature import exponential, integral
from integrab_core.data.errors import InputError
from integrab_core.data.formula import Atom, Formula, Symbol

_K = Symbol("#k")


class OrdinaryEquation:
    """Σ coefficients[k]·f^(k) = 0, for the f(u) at which some `residuals`, linear in f, vanish identically.

    It has no coefficients if any f will do.

    >>> from integrab_core import System
    >>> from integrab_core.calculus import solved_form
    >>> field = solved_form(System("u_t = u_xx + f(u)", functions="f(u)")).field()
    >>> u, f = Symbol("u"), field(Symbol("f"))
    >>> OrdinaryEquation(field, [f.derivative("x") - 3 * f * field(u).derivative("x")], "f", u).solutions()
    [<Expression exp(3*u)>]
    """

    def __init__(
        self, field: DifferentialField, residuals: Iterable[Expression], name: str, u: Symbol
    ) -> None:
        self._field, self._f, self._u = field, Symbol(name), u

        def is_foreign(atom: Atom) -> bool:
            names = (u.name, name, *field.declarations.parameters)
            return any(
                s.name not in names or (s.name == u.name and s != u) for s in Formula.of(atom).symbols()
            )

        parts = (part for residual in residuals for part in residual.cleared().collected(is_foreign).values())
        least = field.zero
        for other in sorted(
            map(Expression.cancelled, parts), key=lambda part: (self._order(part), len(part))
        ):
            while other and self._order(least) != 0:
                least, other = other, self._remainder(least, other)
        self.coefficients = [least.partial(self._derivative(k)) for k in range(self._order(least) + 1)]

    def _derivative(self, k: int) -> Symbol:
        return self._f.differentiated(self._u.name, k)

    def _order(self, equation: Expression) -> int:
        return max(
            (a.order for a in equation.atoms() if isinstance(a, Symbol) and a.name == self._f.name),
            default=-1,
        )

    def _remainder(self, equation: Expression, divisor: Expression) -> Expression:
        order = self._order(divisor)
        while equation and (gap := self._order(equation) - order) >= 0:
            top, raised = self._derivative(order + gap), divisor
            for _ in range(gap):
                raised = raised.partial(self._u)
            equation = (equation - raised * equation.partial(top) / raised.partial(top)).cancelled()
            equation = self._field.sum(part for part in equation.parts(self._held).values() if part)
        return equation

    def _held(self, atoms: list[Atom]) -> tuple[Atom, ...]:
        return tuple(a for a in atoms if isinstance(a, Symbol) and a.name == self._f.name)

    def solutions(self) -> list[Expression]:
        """Independent ones in closed form, for general values of the parameters. There may be more."""
        field, ansatz = self._field, Combination(self._field)
        guesses = [
            e * field(self._u) ** k for e in self._factors() for k in range(len(self.coefficients) - 1)
        ]
        guesses = [g.simplified() for (g,) in basis_among(field, [[g] for g in guesses])]
        total, residual = ansatz.of(guesses), field.zero
        for c in self.coefficients:
            residual, total = residual + c * total, total.partial(self._u)
        return [ansatz.value(guesses, solution) for solution in ansatz.basis([residual])]

    def _factors(self) -> Iterator[Expression]:
        """What may multiply a polynomial in a solution: the Wronskian, exponentials, and powers."""
        field, u = self._field, self._u
        if len(self.coefficients) < 2:
            return
        *_, below, lead = self.coefficients
        yield field.one
        with suppress(ArithmeticError, InputError):
            yield (wronskian := exponential(field, -below / lead, u))
            # If two symmetries f, g have the bracket f, that is their Wronskian, and g/f has the slope 1/f.
            yield from [wronskian * integral(field, 1 / wronskian, u)] if len(self.coefficients) == 3 else ()
        bases = [f for f, _ in (below / lead).cancelled().factored()[1] if f.jets()] if below else []
        bases += (f for f, _ in lead.factored()[1] if f.jets())
        for rate in [field.one, *(f.partial(u) / f for f in bases)] if len(self.coefficients) > 2 else ():
            with suppress(ArithmeticError, InputError):
                yield from self._powers(rate)

    def _powers(self, rate: Expression) -> Iterator[Expression]:
        """The solutions exp(k·∫ rate du) with k rational in the constants, or for the rate 1 quadratic."""
        field, k = self._field, self._field(_K)
        term, total = field.one, field.zero
        for c in self.coefficients:
            total, term = total + c * term, term.partial(self._u) + term * k * rate
        for factor, _ in total.cancelled().factored()[1]:
            if factor.jets() or not (lead := factor.partial(_K)):
                continue
            if not (bend := lead.partial(_K)):
                yield exponential(field, rate * (k - factor / lead), self._u)
            elif rate == 1 and (square := (factor * 2 / bend - (lead / bend) ** 2).formula()).is_rational:
                angle = Formula.of(abs(square.as_fraction())).sqrt() * Formula.of(self._u)
                waves = map(angle.call, ("cos", "sin") if square.as_fraction() > 0 else ("cosh", "sinh"))
                yield from (exponential(field, k - lead / bend, self._u) * field(wave) for wave in waves)
