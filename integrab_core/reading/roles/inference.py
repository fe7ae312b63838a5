"""Which names are unknowns, parameters and coefficient functions."""

from collections.abc import Iterable
from typing import NamedTuple

from integrab_core.data.declarations import Declarations
from integrab_core.data.names import EULER, bar
from integrab_core.data.places import NOWHERE, Refusal
from integrab_core.reading.options import Options
from integrab_core.reading.refusal import ambiguous
from integrab_core.reading.trees.tree import Node, Number, Product, Reference, Sum

from .algebraic import algebraic_unknowns
from .composites import Composites
from .corners import with_sites
from .uses import Use, uses_in
from .variables import Variables, infer_variables

_USUAL_UNKNOWNS = "pqruvwxyz"


class Roles(NamedTuple):
    declarations: Declarations
    variables: Variables
    imaginary: set[str]  # the names of the imaginary unit
    complex: set[str]  # the parameters and functions that are conjugated by name
    euler: frozenset[str]  # the names that may be the base of exp
    equations: list[Node]  # with the functions of unknowns marked
    has_pi: bool  # whether pi, as a parameter, is the number


def infer_roles(
    equations: list[Node],
    options: Options,
    literal: set[str],
    notes: list[str],
    is_differential: bool = False,
) -> Roles:
    """`literal` names are never the imaginary unit, nor the base of exp.

    If the names are known to be those of a differential equation, a bar or a number on one is never a shift.
    """
    equations = with_sites(equations, options, notes, is_differential)
    stated = [name for equation in equations if (name := _stated_arguments(equation))]
    equations = [equation for equation in equations if not _stated_arguments(equation)]
    notes += [f"{name.name} = {name.name}(...) is read as naming its arguments." for name in stated]
    uses = [use for k, equation in enumerate(equations) for use in uses_in(equation, k)]
    composites = Composites(uses, options, notes)
    if composites.functions:
        equations = list(map(composites.marked, equations))
        uses = [use for k, equation in enumerate(equations) for use in uses_in(equation, k)]
        given = {name: own for name, own in options.functions.items() if name not in composites.functions}
        options = options._replace(functions=given)
    algebraic = algebraic_unknowns(equations, uses, options)
    uses += [use for name in stated for use in uses_in(composites.marked(name), len(equations))]
    variables = infer_variables(uses, algebraic, options, notes)
    unknowns = options.unknowns or _unknowns(uses, len(equations), algebraic, variables, options)
    notes += [
        f"{name} is read as an unknown, which an equation gives." for name in algebraic if name in unknowns
    ]
    functions = _functions(uses, unknowns, variables, options, notes) | composites.functions
    others = {use.name for use in uses} - {*unknowns, *variables.all, *functions}
    imaginary = ({"I", "i"} - literal) - {*unknowns, *variables.all, *functions}
    declarations = Declarations(
        unknowns, variables.all, tuple(sorted(others - imaginary)), tuple(sorted(functions.items()))
    )
    composites.check(declarations)
    _check_names(uses, declarations, options, notes)
    _check_dependence(uses, declarations, variables, options, notes)
    _check_numbered(uses, declarations, variables, options, notes)
    if "i" in imaginary & others:
        notes.append("i is read as the imaginary unit I.")
    conjugated = {use.name for use in uses if use.conjugated} & {*declarations.parameters, *functions}
    euler = EULER - literal - {*unknowns, *variables.all, *functions}
    has_pi = "pi" not in {*options.parameters, *options.values, *unknowns, *variables.all, *functions}
    return Roles(declarations, variables, imaginary, conjugated, euler, equations, has_pi)


def _stated_arguments(equation: Node) -> Reference | None:
    """The right side of u = u(x, t), which is no equation."""
    match equation:
        case Sum((Reference(name, ()), Product((Number(-1), Reference(other, arguments) as stated)))):
            if name == other and arguments and not any(shift for _, shift in arguments):
                return stated
    return None


def _no_site(use: Use, site: str) -> Refusal:
    constant = f"or, if {site} is a constant, give --parameters {site}"
    return Refusal(use.at, f"{use.name} has no lattice site here: write {use.name}({site}); {constant}")


def _names(uses: Iterable[Use]) -> list[str]:
    return list(dict.fromkeys(use.name for use in uses))


def _usual(names: Iterable[str]) -> list[str]:
    return [name for name in names if name.rstrip("0123456789") in _USUAL_UNKNOWNS]


def _unknowns(
    uses: list[Use], count: int, algebraic: list[str], variables: Variables, options: Options
) -> tuple[str, ...]:
    """The names that are differentiated or shifted. The `count` of equations settles doubtful ones."""
    sited = {use.name for use in uses if variables.sites and all(map(use.takes, variables.sites))}
    partial = {name for name, typed in variables.typed.items() if {*typed} != {*variables.continuous}}
    partial |= {use.name for use in uses if variables.site and use.name not in sited}
    rates = [use for use in uses if use.derivatives]
    if variables.site and rates and not any(use.name in sited for use in rates):
        raise _no_site(rates[0], variables.site)
    excluded = {*partial, *options.functions, *options.parameters, *variables.all}
    free = [use for use in uses if use.name not in excluded]
    names = _names(use for use in free if use.derivatives or use.is_shifted)
    if len(names) > count:
        names = _fewer(names, free, count, variables)
    elif len(names) < count:
        applied = _names(use for use in free if use.arguments and use.name not in names)
        held = _names(use for use in free if use.around and use.name not in names)
        missing = count - len(names)
        given = [name for name in algebraic if name not in excluded]
        more = next((c for c in (given, applied, _usual(applied), _usual(held)) if len(c) == missing), [])
        names += more or (held if not names and len(held) == 1 else [])
    if not names:
        raise Refusal(
            next((use.at for use in uses if use.derivatives), NOWHERE),
            "there is no unknown: write a derivative as u_x or u', and a shift as u(n + 1), in a function "
            "of all the variables, or name the --unknowns",
        )
    return _ordered(names, free, variables)


def _fewer(names: list[str], uses: list[Use], count: int, variables: Variables) -> list[str]:
    """Leave out the coefficient functions: f(x) beside a bare u, or a(n + 1) beside x(n + 1)."""
    if not variables.site:
        bare = [name for name in names if name not in variables.typed]
        return bare if len(bare) == count else names
    differentiated = {use.name for use in uses if use.derivatives} | {*_usual(names)}
    likely = [name for name in names if name in differentiated]
    if len(likely) != count and not variables.continuous:
        shifted = ", ".join(names)
        raise Refusal(
            NOWHERE, f"more names are shifted ({shifted}) than there are equations: name the --unknowns"
        )
    return likely if len(likely) == count else names


def _ordered(names: list[str], uses: list[Use], variables: Variables) -> tuple[str, ...]:
    """In the order of the equations if each gives the rate of one unknown, and else by name."""
    wanted, time = set(names), variables.all[-1:]
    rates = {
        (use.equation, use.name)
        for use in uses
        if use.name in wanted and any(variables.meant(step, use.name) in time for step in use.derivatives)
    }
    if len(rates) == len(dict(rates)) == len({name for _, name in rates}) == len(names):
        return tuple(name for _, name in sorted(rates))
    return tuple(sorted(names, key=lambda name: (name.rstrip("0123456789"), len(name), name)))


def _functions(
    uses: list[Use], unknowns: tuple[str, ...], variables: Variables, options: Options, notes: list[str]
) -> dict[str, tuple[str, ...]]:
    functions = dict(options.functions)
    others = {*unknowns, *functions, *options.parameters, *variables.all}
    taken = {(use.name, name) for use in uses for name, _ in use.arguments}
    moved = {use.name for use in uses if use.derivatives or use.is_shifted}
    differentiated = {use.name for use in uses if use.derivatives}
    for name in _names(use for use in uses if (use.arguments or use.derivatives) and use.name not in others):
        sites = tuple(site for site in variables.sites if (name, site) in taken)
        functions[name] = sites + variables.typed.get(
            name, variables.continuous if name in differentiated else ()
        )
        if name in moved and (name not in variables.typed or functions[name] == variables.all):
            notes.append(f"{name} is read as a given function, and not as an unknown.")
    return functions


def _check_names(uses: list[Use], declarations: Declarations, options: Options, notes: list[str]) -> None:
    places = {use.name: use.at for use in reversed(uses)}
    if "I" in declarations.names():
        cause = (
            "I stands for the imaginary unit in every result, and cannot be a name too: rename it, say to J"
        )
        raise Refusal(places.get("I", NOWHERE), cause)
    if not declarations.variables:
        raise Refusal(NOWHERE, "no equation holds a derivative or a shift")
    conjugated = any(use.conjugated for use in uses)
    for name in declarations.unknowns:
        if (partner := bar(name)) in {*declarations.parameters, *dict(declarations.functions)}:
            if partner not in options.names():
                constant = f"give --parameters {partner} for a constant"
                raise ambiguous(places[partner], partner, f"write conj({name}) for the conjugate", constant)
            if conjugated:
                raise Refusal(
                    NOWHERE, f"{partner} is needed for the conjugate of {name}: rename the coefficient"
                )
    for name in options.unknowns:
        if name not in places:
            raise Refusal(NOWHERE, f"{name} is declared an unknown, but is in no equation")
    for name in options.parameters:
        if name not in places and name not in options.values:
            notes.append(f"The declared parameter {name} is in no equation.")
    if "Pi" in {*declarations.parameters} - options.names():
        notes.append("Pi is read as a parameter; the number is written pi.")
    held = [name for name in _names(use for use in uses if use.around) if name in declarations.parameters]
    if doubtful := [name for name in _usual(held) if name not in options.names()]:
        notes.append(f"{', '.join(doubtful)} is read as a constant, also under a derivative.")


def _check_numbered(
    uses: list[Use], declarations: Declarations, variables: Variables, options: Options, notes: list[str]
) -> None:
    """In u_t = u_3 + u u_1 the numbers count derivatives or shifts, but u_1 may also be a constant."""
    stems = {name.removesuffix("0") for name in declarations.unknowns}
    undeclared = {*declarations.parameters} - options.names()
    steps = {variables.meant(step, use.name) for use in uses for step in (*use.derivatives, *use.around)}
    for use in uses:
        stem = use.name.rstrip("0123456789")
        number = use.name[len(stem) :]
        if use.name not in undeclared or stem not in stems or not number.strip("0"):
            continue
        if len(steps) == 1 and not variables.site:
            moved = f"write a derivative as in {stem}_x or {stem}_3x, a shift as in {stem}(n + 1)"
            raise ambiguous(use.at, f"{stem}_{number}", moved, f"give --parameters {use.name} for a constant")
        notes.append(f"{use.name} is read as a constant, and not as a derivative or a shift of {stem}.")


def _check_dependence(
    uses: list[Use], declarations: Declarations, variables: Variables, options: Options, notes: list[str]
) -> None:
    """Each name must be written with what it depends on, and be differentiated by nothing else."""
    depends = dict(declarations.functions) | dict.fromkeys(declarations.unknowns, declarations.variables)
    site = variables.site
    shifts = {(use.name, use.arguments) for use in uses if use.is_shifted}
    for use in uses:
        own = depends.get(use.name, ())
        written = [name for name, _ in use.arguments]
        for name in (*written, *(variables.meant(step, use.name) for step in use.derivatives)):
            if name not in own:
                role = "a variable" if use.name in declarations.variables else "a parameter"
                role = f"a function of {', '.join(own)}" if own else role
                raise Refusal(use.at, f"{use.name} is {role}, and so cannot depend on {name}")
        optional = set() if variables.sites[1:] else {site}
        if {*written} - optional and {*written, *optional} != {*own, *optional}:
            cause = f"the unknown {use.name} depends on {', '.join(own)}, but is written with fewer arguments"
            raise Refusal(use.at, f"{cause}; for a product, write {use.name}*(...)")
        if site in own and site not in written and use.name not in options.functions:
            if use.name not in declarations.unknowns or sum(name == use.name for name, _ in shifts) < 2:
                raise _no_site(use, site)
            notes.append(f"{use.name} with no site is read as {use.name}({', '.join(variables.sites)}).")
