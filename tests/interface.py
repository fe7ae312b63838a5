"""The public interface of the installed integrab, as plain data. Run as a script, it prints that as JSON."""

import dis
import inspect
import io
import json
import re
from contextlib import redirect_stdout, suppress
from importlib import import_module

from integrab_core.algebra.hookspecs import BackendHooks
from integrab_core.cli import main
from integrab_core.running.registry import IntegrabilityTestHooks

CORE = [f"integrab_core{name}" for name in ("", ".survey", ".plugin", ".algebra", ".calculus", ".backend")]
TESTS = (
    "painleve",
    "densities",
    "symmetries",
    "recursion",
    "confinement",
    "formal",
    "lax",
    "hamiltonian",
    "linear",
)
MODULES = [*CORE, "integrab_core.testing", *(f"integrab_{name}" for name in TESTS), "integrab"]
MACHINERY = {"__init__", "__post_init__", "__new__", "__repr__", "__setattr__", "__delattr__"}


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("integrab")


def arguments(thing):
    """As in "a, b=, *, c=, **d", where = marks a default. None for what is not called."""
    if not (inspect.isroutine(thing) or inspect.isclass(thing)) or not is_ours(thing):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (ValueError, TypeError):  # an exception, or a cached property
        return None
    bare = [p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else 0) for p in parameters]
    return str(inspect.Signature(bare))[1:-1].replace("=0", "=")


def members(kind):
    """Methods, operators, fields, and the attributes that a constructor sets."""
    names = set()
    for base in filter(is_ours, kind.__mro__):
        names |= {*vars(base), *inspect.get_annotations(base)}
        if inspect.isfunction(constructor := vars(base).get("__init__")):
            names |= {
                step.argval for step in dis.get_instructions(constructor) if step.opname == "STORE_ATTR"
            }
    found = {name: arguments(getattr(kind, name, None)) for name in sorted(names - MACHINERY)}
    operators = {name: None for name in found if name.startswith("__") and found[name]}
    return {name: called for name, called in found.items() if not name.startswith("_")} | operators


def names_in(module_name):
    """For each name, its members and their arguments. Its own arguments are under "()"."""
    module = import_module(module_name)
    public = {name: getattr(module, name) for name in module.__all__}
    return {
        name: {"()": arguments(thing)} | (members(thing) if inspect.isclass(thing) else {})
        for name, thing in public.items()
    }


def hooks():
    return members(BackendHooks) | members(IntegrabilityTestHooks)


def help_of(*command):
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        main([*command, "--help"])
    return text.getvalue()


def flags(command):
    """A switch as --retry, a flag with a value as --rank=, and each choice as --format=json."""
    listed = re.findall(r"^  (--[a-z-]+)( (?:\{(\S+)\}|\S))?", help_of(command), re.MULTILINE)
    return [flag + "=" * bool(value) + one for flag, value, choices in listed for one in choices.split(",")]


if __name__ == "__main__":
    entries = {f"{m}:{name}": entry for m in MODULES for name, entry in names_in(m).items()}
    entries["hooks"] = hooks()
    entries |= {f"integrab {name}": flags(name) for name in re.findall(r"^  (\w+)", help_of(), re.MULTILINE)}
    print("{\n" + ",\n".join(f'"{name}": {json.dumps(entry)}' for name, entry in entries.items()) + "\n}")
