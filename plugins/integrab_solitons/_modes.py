"""The kinds of soliton that a state may carry, each as the one or two modes from which it grows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from integrab_core.algebra import FunctionField
from integrab_core.calculus import Box, Exact
from integrab_core.plugin import Formula

from ._waves import Mode, Setting, Waves

_HARMONICS = 9  # that must vanish, for one exponential to count as an exact solution


class Spectrum:
    """The modes on the `curved` branches of a state, and the `kinds` that they make.

    The harmonics of a wave on a plane are in resonance with it, so such a branch has no soliton. Where one
    exponential is an exact solution, as for NLS, a soliton grows from a pair. `doubt` says what was left out.
    """

    def __init__(self, setting: Setting) -> None:
        self.doubt, self.curved, self.modes = "", list[int](), list[Mode]()
        self.setting = setting
        while root := next(filter(None, map(self._splitting_root, self._branches())), None):
            self.setting = self.setting.widened(root)
        for branch in filter(self._is_curved, self._branches()):
            self.curved.append(branch)
            self.modes += self._modes(branch)
        exact = [mode for mode in self.modes if self._is_exact(mode)]
        self.kinds: list[tuple[Mode, ...]] = [(mode,) for mode in self.modes if mode not in exact]
        self.kinds += (pair for pair in combinations(exact, 2) if self._interact(pair))
        if any(all(mode not in kind for kind in self.kinds) for mode in exact):
            self.doubt = "some small waves are exact solutions, and do not steepen into solitons"

    def _branches(self) -> list[int]:
        return [k for k, branch in enumerate(self.setting.dispersion.branches) if branch.relation]

    def _plain(self, branch: int) -> Mode:
        """A mode with no polarisation. It is solved for a component of lowest degree, and best for time."""
        dispersion = self.setting.dispersion
        degrees = list(map(max, zip(*dispersion.branches[branch].terms, strict=True)))
        held = (k for k, degree in enumerate(degrees) if degree and not dispersion.is_discrete[k])
        return Mode(
            dispersion.formula(dispersion.branches[branch]), min(held, key=lambda k: (degrees[k], -k)), ((),)
        )

    def _splitting_root(self, branch: int) -> Formula | None:
        waves = Waves(self.setting, [self._plain(branch)])
        relation, known = waves.field.relations[-1], self.setting.state.variety.ring.position
        if relation.degree != 2:
            return None
        root = waves.splitting_root(list(map(waves.field.element, relation.coefficients)))
        return root if root and any(atom not in known for atom in root.atoms()) else None

    def _is_curved(self, branch: int) -> bool:
        dispersion, [vector] = (
            self.setting.dispersion,
            Waves(self.setting, [self._plain(branch)]).sample().vectors,
        )
        return any(
            dispersion.surface(dispersion.branches[branch], self.setting.medium.numbers).curvature(vector)
        )

    def _modes(self, branch: int) -> Iterator[Mode]:
        """One mode with every polarisation, unless those fall into groups of exact solutions."""
        dispersion, plain = self.setting.dispersion, self._plain(branch)
        relation = dispersion.branches[branch].relation
        assert relation
        field = FunctionField(dispersion.ring, [*dispersion.field.relations, relation])
        rows = [list(map(field.element, row)) for row in dispersion.matrix]
        basis = [tuple(c.formula() for c in v) for v in Exact(field, self.setting.budget).kernel(rows)[0]]
        groups: list[Mode] = []
        for vector in basis if len(basis) > 1 else ():
            for k, group in enumerate([*groups, plain._replace(polarisations=())]):
                if self._is_exact(wider := group._replace(polarisations=(*group.polarisations, vector))):
                    groups[k : k + 1] = [wider]
                    break
        is_split = sum(len(group.polarisations) for group in groups) == len(basis)
        yield from groups if is_split else [plain._replace(polarisations=tuple(basis))]

    def _terms(self, modes: Sequence[Mode], bound: int) -> Iterator[int]:
        """The coefficients of the products of the waves."""
        setting, box = self.setting, Box.of((bound,) * len(modes))
        for series in setting.series(setting.medium, [Waves(setting, modes).sample()], box):
            yield from (c for c, exponents in zip(series, box.exponents, strict=True) if sum(exponents) > 1)

    def _is_exact(self, mode: Mode) -> bool:
        return not any(self._terms([mode], _HARMONICS))

    def _interact(self, pair: Sequence[Mode]) -> bool:
        return any(self._terms(pair, 3))
