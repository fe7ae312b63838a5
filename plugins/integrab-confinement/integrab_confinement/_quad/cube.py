"""Consistency around the cube, exactly, for every value of the other parameters."""

from itertools import islice

from integrab_core.algebra import Budget, Polynomial, Quotient
from integrab_core.calculus import Locus, Precedence
from integrab_core.plugin import Formula, Symbol

from .._sample import Pair
from .findings import Consistent
from .lattice import Choice, around
from .square import Square
from .values import Functions


def side_faces(square: Square, choice: Choice, third: list[Formula]) -> tuple[Formula, Formula]:
    """The far corner with the parameters (p, r), and with (q, r), in place of (p, q)."""
    first = dict(zip(choice.q, third, strict=True))
    second = first | dict(zip(choice.p, map(Formula.of, choice.q), strict=True))
    return square.far.substitute(first), square.far.substitute(second)


class Cube(Functions):
    """The equation on the faces of a cube. It is consistent on the `components`; on no other if `is_settled`.

    >>> from integrab_core import System
    >>> from integrab_core.algebra import Algebra
    >>> from .values import all_values
    >>> square = Square(System("(u - u12)*(u1 - u2) + (c - 2)*u*u1 = p - q"), Algebra())
    >>> Cube(square, all_values(square), Choice((Symbol("p"),), (Symbol("q"),)), Budget()).components
    [<Variety {'where': ['c - 2'], 'assumes': []}>]
    """

    def __init__(self, square: Square, space: Locus[Precedence], choice: Choice, budget: Budget) -> None:
        budget.reserve((len(square.far) + len(square.far.denominator)) ** 4)
        names = islice(square.system.declarations.unused("r", first=()), len(choice.p))
        faces = [square.far, *side_faces(square, choice, [Formula.of(Symbol(name)) for name in names])]
        super().__init__(square, space, faces, {*choice.p, *choice.q})
        ring, size = self.ring, self.ring.native.size
        # The symbol of the square's far corner is free, and stands for the value above the first corner.
        places = [ring.position[corner] for corner in self.corners]
        quotients = [Quotient.of(ring, *self.parts(face), places[:3]) for face in faces]
        ways = around(quotients, [(ring.generators[k], ring.one) for k in places])
        (a, b), *others = (self._cancelled(*map(self.reduced, way)) for way in ways)
        budget.reserve(sum(size(a) * size(d) + size(b) * size(c) for c, d in others))
        differences = [self.reduced(a * d - b * c) for c, d in others]
        self._far, self._sound = (a, b), self.soundness()
        self.components, pending = self.zeros(differences, space.variety, budget, self._sound)
        self.is_settled = not pending

    def _cancelled(self, above: Polynomial, below: Polynomial) -> Pair:
        """A common factor may go, since the denominator vanishes only where the equation is unsound."""
        _, above, below = self.ring.cofactors(above, below)
        return above, below

    def consistent(self, budget: Budget) -> list[Consistent]:
        """The cases of consistency, parted by whether the far corner is free of the first."""
        tilt = [self.slope(*self._far, self.corners[0])]
        level = [
            part for variety in self.components for part in self.zeros(tilt, variety, budget, self._sound)[0]
        ]
        return [
            *(Consistent(case, False) for case in self.cases(self.components, [*self._sound, tilt], budget)),
            *(Consistent(case, True) for case in self.cases(level, self._sound, budget)),
        ]
