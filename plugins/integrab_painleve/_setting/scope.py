"""The systems to which the test applies."""

from integrab_core import System
from integrab_core.plugin import Call, Formula, Symbol

NOT_RATIONAL = "the Painlevé test needs equations that are rational in some unknowns, and finds none for"


def objection(system: System) -> str | None:
    """Why the test does not apply to a system."""
    if system.site:
        return "the Painlevé test is for differential equations, not for lattices or maps"
    if len(system.equations) != len(system.unknowns):
        return (
            "the Painlevé test needs as many equations as unknowns, "
            f"and here are {len(system.equations)} for {', '.join(system.unknowns) or 'none'}; "
            "--unknowns overrides what was inferred"
        )
    if cause := _unfit_function(system):
        return cause
    if not differentiated_by(system):
        return "the Painlevé test needs a differential equation, and no unknown is differentiated"
    return None


def functions_of_unknowns(system: System) -> list[Formula]:
    functions = (Formula.of(atom) for atom in system.atoms() if not isinstance(atom, Symbol))
    return [f for f in functions if any(symbol.name in system.unknowns for symbol in f.symbols())]


def _unfit_function(system: System) -> str | None:
    """It takes roots, exponentials of linear forms in the unknowns, and any function of the variables."""
    for name, arguments in system.functions.items():
        if not {*arguments}.isdisjoint(system.unknowns):
            return f"{NOT_RATIONAL} an arbitrary {name}({', '.join(arguments)}); write the function out"
    for call in (a for a in system.atoms() if isinstance(a, Call)):
        shown, last = Formula.of(call), call.arguments[-1]
        names = shown.names()
        if call.function == "power" and last.is_rational:
            continue
        if not names.isdisjoint(system.functions):
            return f"the Painlevé test takes no function of a coefficient but a root; give {shown} a name"
        if names.isdisjoint(system.unknowns):
            base, exponent = (f.names() for f in (call.arguments[0], last))
            if call.function == "power" and base & {*system.parameters} and exponent & {*system.variables}:
                return f"the Painlevé test cannot find the special bases of {shown}; write it with exp"
            continue
        if call.function == "power" and last.names() <= {*system.parameters}:
            return f"{NOT_RATIONAL} {shown}; --set can give the exponent a rational value"
        if call.function in ("power", "log") or not _is_linear(last, system):
            return f"{NOT_RATIONAL} {shown}"
    return None


def _is_linear(angle: Formula, system: System) -> bool:
    """Whether each term that holds an unknown is a constant times that unknown."""
    unknowns = [Formula.of(Symbol(name)) for name in system.unknowns]
    return all(
        term.names().isdisjoint(system.unknowns)
        or any((term / u).names() <= {*system.parameters} for u in unknowns)
        for term in angle.summands()
    )


def differentiated_by(system: System) -> list[str]:
    jets = (s for s in system.symbols() if s.name in system.unknowns)
    used = {variable for jet in jets for variable, _ in jet.derivatives}
    return [variable for variable in system.variables if variable in used]
