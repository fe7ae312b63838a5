"""`integrab list`."""

import json
from typing import Any

from integrab_core.algebra.backends import Backend, backends, fallback_backend, find_backend
from integrab_core.algebra.hookspecs import MODULAR_HOOKS, OPTIONAL_HOOKS, REQUIRED_HOOKS
from integrab_core.data.blocks import Block, Heading, Paragraph, Table
from integrab_core.results.result import SCHEMA
from integrab_core.results.text import render_text
from integrab_core.running.registry import broken_plugins, tests

from .arguments import Namespace, Parser, add_format
from .terminal import say

SUMMARY = "backends, who supplies each hook, tests, broken plugins"


def add_arguments(parser: Parser) -> None:
    add_format(parser, ("text", "json"))


def main(arguments: Namespace) -> int:
    listing = {
        "schema": SCHEMA,
        "backend": find_backend(arguments.backend).name,
        "backends": [{"name": b.name, "hooks": _suppliers(b), "remark": b.info.remark} for b in backends()],
        "tests": [{"name": t.name, "command": t.command, "summary": t.summary} for t in tests()],
        "broken": [plugin._asdict() for plugin in broken_plugins()],
    }
    say(json.dumps(listing, indent=1) if arguments.format == "json" else render_text(_report(listing)))
    return 0


def _suppliers(backend: Backend) -> dict[str, str]:
    fallback = fallback_backend()
    other = fallback.name if fallback else "nobody"
    others = dict.fromkeys(REQUIRED_HOOKS + OPTIONAL_HOOKS, other) | dict.fromkeys(MODULAR_HOOKS, "core")
    return {hook: backend.name if backend.implements(hook) else name for hook, name in others.items()}


def _report(listing: dict[str, Any]) -> list[Block]:
    found = listing["backends"]
    names = [b["name"] + (" (default)" if b["name"] == listing["backend"] else "") for b in found]
    return [
        Heading("Backends, and who supplies each hook"),
        Table(["hook", *names], [[h, *(b["hooks"][h] for b in found)] for h in found[0]["hooks"]]),
        *(Paragraph(f"{b['name']}: {b['remark']}.") for b in found if b["remark"]),
        Heading("Tests"),
        Table(["name", "command", "what it finds"], [list(test.values()) for test in listing["tests"]]),
        *([Heading("Broken plugins")] if listing["broken"] else []),
        *(Paragraph("{name} ({group}) is broken: {cause}".format(**plugin)) for plugin in listing["broken"]),
    ]
