"""The collision of two solitons as a figure. Only this picture is worked out in floating point."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from integrab_core import InputError, System
from integrab_core.algebra import Algebra
from integrab_core.calculus import DifferentialField
from integrab_core.plugin import Atom, Call, Formula, Radical, Symbol, new_figure, saved

from ._findings import Family, SolitonFindings, declared
from ._verification import jets_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 301  # along each axis
_WIDTHS = (1.0, 1.6), (0.5, 0.8), (2.0, 3.0), (0.2, 0.35)  # the wave numbers of the two solitons in x
_SLOPES = (0.4, -0.4), (0.1, -0.1), (1.5, -1.5), (0.3, 0.9)  # their ratios in the other directions
_CONSTANTS = 1.0, -1.0, 0.5


class _Scene(NamedTuple):
    values: dict[Atom, Any]  # of the parameters and the free constants
    amplitudes: tuple[complex, ...]  # by which each exponential is multiplied
    axes: dict[str, Any]
    fields: list[Any]  # on a grid of the two axes


def plot_collision(result: SolitonFindings, path: str | PathLike[str] | None) -> Figure:
    """A map of the first unknown that varies, and its profiles before, at and after the collision."""
    figure = new_figure(figsize=(10, 4.4))
    families = sorted(result.results, key=lambda family: -min(len(family.solitons), 2))
    if not families:
        raise InputError("there is no soliton to draw")
    found = ((p, scene) for p in (_Painter(result.system, f) for f in families) for scene in p.scenes())
    if (first := next(found, None)) is None:
        raise InputError(
            "no real and regular soliton was found to draw; for any parameters, try other values with --set"
        )
    first[0].draw(figure, first[1])
    return saved(figure, path)


class _Painter:
    def __init__(self, system: System, family: Family) -> None:
        import numpy  # it comes with Matplotlib

        self._np, self._system, self._family, self._soliton = numpy, system, family, family.solitons[:2][-1]
        self._size = len(family.solitons[0].phases)
        field = DifferentialField(Algebra(), declared(system.declarations, [family]), system.site)
        jets, images = jets_of(field, self._soliton), [image for _, image in family.substitution]
        self._jets = {s: field.formula(jets(s)) for f in images for s in f.symbols() if s.name in family.taus}
        self._rates = [
            [field.formula(field.divergence(field(phase), v)) for v in system.variables]
            for _, phase in self._soliton.phases
        ]
        singular = [
            f
            for image in images
            for f in (image.denominator, *(Formula.of(a) for a in image.atoms() if isinstance(a, Call)))
        ]
        self._poles = [tau for name, tau in self._soliton.tau if any(name in f.names() for f in singular)]
        named = {*dict(self._soliton.let), *dict(self._soliton.phases), *family.taus, *system.variables}
        formulas = [*images, *(f for _, f in (*self._soliton.let, *self._soliton.phases, *self._soliton.tau))]
        self._free = sorted({name for f in formulas for name in f.names()} - named | {*system.parameters})

    def _value(self, formula: Formula, values: Mapping[Atom, Any]) -> Any:
        np = self._np

        def atom_value(atom: Atom) -> Any:
            if atom in values:
                return values[atom]
            if isinstance(atom, Radical):
                return np.sqrt(self._value(atom.radicand, values))
            if not isinstance(atom, Call):
                raise InputError(f"cannot draw {Formula.of(atom)}, which has no value")
            first, *rest = (self._value(argument, values) for argument in atom.arguments)
            if atom.function == "log" and np.ndim(first) == 2:  # on the branch that is continuous
                angle = np.unwrap(np.unwrap(np.angle(first), axis=0), axis=1)
                return np.log(abs(first)) + 1j * angle
            return first ** rest[0] if rest else getattr(np, atom.function)(first)

        def total(part: Formula) -> Any:
            found = np.complex128(0)
            for term, c in part.terms:
                summand = np.complex128(c)
                for atom, power in term:
                    summand = summand * atom_value(atom) ** power
                found = found + summand
            return found

        return total(formula) / total(formula.denominator)

    def _choices(self) -> Iterator[dict[Atom, Any]]:
        """Values for the free names. The second phase of a pair is the conjugate of the first."""
        numbers = {
            name: str(j + 1) for j in range(len(self._rates)) for name in self._free if name[-1] == str(j + 1)
        }
        given = {name for _, image in self._family.substitution for name in image.names()} | {
            *self._system.parameters
        }
        numbers = {name: digit for name, digit in numbers.items() if name not in given}
        leading = {name for rates in self._rates for name in rates[0].names()}
        constants = [name for name in self._free if name not in numbers]
        for own, widths, slopes in product(
            islice(product(_CONSTANTS, repeat=len(constants)), 9), _WIDTHS, _SLOPES
        ):
            values: dict[Atom, Any] = {Symbol(name): c for name, c in zip(constants, own, strict=True)}
            for name, digit in numbers.items():
                soliton, is_second = divmod(int(digit) - 1, self._size)
                value = widths[soliton] * (1 if name in leading else slopes[soliton])
                twist = (slopes[soliton] if name in leading else 0) * (-1j if is_second else 1j)
                values[Symbol(name)] = round(value, 3) + twist * 2 if self._size == 2 else round(value, 3)
            if self._meets_case(values):
                yield values

    def _meets_case(self, values: dict[Atom, Any]) -> bool:
        """It moves one parameter for each equation of the case, to a real root."""
        case, held = self._family.case, set[Symbol]()
        for equation in case.equations:
            symbol = min(
                {*equation.symbols()} - held or equation.symbols(),
                key=lambda s: (equation.degree(s.__eq__), s),
            )
            parts = {
                sum(k for _, k in term): c for term, c in equation.collected({symbol}.__contains__).items()
            }
            roots = self._np.roots(
                [self._value(parts.get(k, Formula.of(0)), values) for k in range(max(parts), -1, -1)]
            )
            values[symbol] = max((root.real for root in roots if abs(root.imag) < 1e-9), default=0)
            held |= {*equation.symbols()}
        sizes = ([abs(self._value(f, values)) for f in own] for own in (case.equations, case.inequations))
        return all(size < 1e-9 for size in next(sizes)) and all(size > 1e-9 for size in next(sizes))

    def scenes(self) -> Iterator[_Scene]:
        """Those in which the solution is finite, and real, or has a real envelope."""
        count = len(self._rates) // self._size
        signs = product((1, -1, 1j, -1j) if self._size == 1 else (1, -1), repeat=count)
        for amplitudes, values in product(list(signs), list(self._choices())):
            each = tuple(a if k == self._size - 1 else 1 for a in amplitudes for k in range(self._size))
            with suppress(FloatingPointError), self._np.errstate(all="raise", under="ignore"):
                axes = self._axes(values)
                scene = _Scene(values, each, axes, [])
                is_likely = axes and self._fields(scene, self._grid(axes, 6))  # a coarse grid is cheap
                if is_likely and (fields := self._fields(scene, self._grid(axes, 1))):
                    yield scene._replace(fields=fields)

    def _constants(self, values: Mapping[Atom, Any]) -> dict[Atom, Any]:
        known: dict[Atom, Any] = {**dict.fromkeys(map(Symbol, self._system.variables), 0.0), **values}
        for name, formula in self._soliton.let:
            known[Symbol(name)] = self._value(formula, known)
        return known

    def _axes(self, values: Mapping[Atom, Any]) -> dict[str, Any]:
        """The ranges of x, of any y, and of time, in which the solitons part. Empty if they oscillate."""
        np, known, variables = self._np, self._constants(values), self._system.variables
        rates = np.array([[self._value(rate, known) for rate in own] for own in self._rates])
        envelopes = rates.reshape(-1, self._size, len(variables)).sum(axis=1)
        if abs(envelopes.imag).max() > 1e-9 or abs(envelopes[:, 0]).min() < 1e-9:
            return {}
        width, slopes = self._size / abs(envelopes[:, 0]).min(), (envelopes / envelopes[:, :1]).real
        spans = [8 * width / (np.ptp(own) if np.ptp(own) > 1e-9 else abs(own).max() or 1) for own in slopes.T]
        shown = 1 if len(variables) > 2 else -1
        spans[0] = abs(slopes[:, shown]).max() * spans[shown] + 6 * width
        if len(variables) > 2:
            spans[-1] = min(spans[-1], spans[0] / 2 / (abs(slopes[:, -1]).max() or 1))
        return {variables[k]: np.linspace(-spans[k], spans[k], _POINTS) for k in (0, shown, -1)}

    def _grid(self, axes: Mapping[str, Any], step: int) -> dict[str, Any]:
        (x, across), (y, up), *_ = axes.items()
        return dict(zip((x, y), self._np.meshgrid(across[::step], up[::step]), strict=True))

    def _fields(self, scene: _Scene, grid: Mapping[str, Any]) -> list[Any]:
        """The unknowns on a grid, unless there is a pole near it, or they should be real and are not."""
        np, known = self._np, self._constants(scene.values) | {Symbol(v): own for v, own in grid.items()}
        for (name, phase), amplitude in zip(self._soliton.phases, scene.amplitudes, strict=True):
            known[Symbol(name)] = amplitude * np.exp(self._value(phase, known))
        for tau in self._poles:
            if (
                abs(self._value(tau, known))
                < 0.12 * sum(abs(self._value(term, known)) for term in tau.summands())
            ).any():
                return []
        known |= {jet: self._value(formula, known) for jet, formula in self._jets.items()}
        fields = [
            self._value(image, known) + 0 * sum(grid.values()) for _, image in self._family.substitution
        ]
        named = dict(zip(self._system.unknowns, fields, strict=True))
        conjugates = [
            (own, named.get(f"{u}bar", own if self._size == 1 else None)) for u, own in named.items()
        ]
        errors = (abs(np.conj(a) - b).max() - 1e-6 * abs(a).max() for a, b in conjugates if b is not None)
        return fields if all(error <= 0 for error in errors) else []

    def draw(self, figure: Figure, scene: _Scene) -> None:
        np, system, time = self._np, self._system, self._system.variables[-1]
        k = next((k for k, own in enumerate(scene.fields) if np.ptp(abs(own)) > 1e-9), 0)
        shown, label = (abs, f"|{system.unknowns[k]}|") if self._size == 2 else (np.real, system.unknowns[k])
        (x, across), (y, up), *_ = scene.axes.items()
        left, right = figure.subplots(1, 2)
        picture = left.imshow(
            shown(scene.fields[k]), extent=(*across[[0, -1]], *up[[0, -1]]), origin="lower", aspect="auto"
        )
        figure.colorbar(picture, ax=left, label=label)
        left.set(xlabel=x, ylabel=y, title=", ".join(f"{v} = 0" for v in system.variables if v not in (x, y)))
        for moment in (scene.axes[time][0], 0.0, scene.axes[time][-1]):
            line = across[None, :]
            if fields := self._fields(scene, {x: line, time: moment + 0 * line}):
                right.plot(across, shown(fields[k][0]), label=f"{time} = {moment:.3g}")
        right.set(xlabel=x, ylabel=label, title=", ".join(f"{v} = 0" for v in system.variables[1:-1]))
        right.legend()
        used = [f"{Formula.of(atom)} = {_number(value)}" for atom, value in scene.values.items()]
        pairs = zip(self._soliton.phases, scene.amplitudes, strict=True)
        used += (f"{name} times {_number(amplitude)}" for (name, _), amplitude in pairs if amplitude != 1)
        figure.suptitle(
            f"{'Two solitons' if len(self._rates) > self._size else 'One soliton'}: {', '.join(used)}",
            wrap=True,
        )


def _number(value: complex) -> str:
    parts = [f"{value.real:g}"] * bool(value.real or not value.imag) + [f"{value.imag:+g}i"] * bool(
        value.imag
    )
    return "".join(parts).lstrip("+")
