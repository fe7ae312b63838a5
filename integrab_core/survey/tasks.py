"""The tasks of a survey: one for each line, point of its grid, and test."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from hashlib import sha256
from itertools import product
from os import PathLike
from typing import Any, NamedTuple

from integrab_core.data.errors import InputError
from integrab_core.reading.files import read_file
from integrab_core.reading.system import System
from integrab_core.results.contract import IntegrabilityTest, parse_options
from integrab_core.running.registry import tests as registered_tests
from integrab_core.running.run import named_test

from .lines import Line, content, read_line
from .record import Record, Status


class SurveyTask(NamedTuple):
    key: str
    line: int
    position: int
    name: str
    equations: str
    declarations: Mapping[str, str]
    values: Mapping[str, str]
    test: str
    options: Mapping[str, Any]
    fault: str  # why the line is refused, if that is known without reading its equations

    def record(self, status: Status, **outcome: Any) -> Record:
        described: dict[str, Any] = self._asdict() | {"options": _as_text(self.options)}
        del described["fault"]
        return Record(**described, status=status, **outcome)


def plan(
    systems: str | PathLike[str] | Iterable[str | System],
    tests: str | Iterable[str],
    options: Mapping[str, Any],
    encoding: str | None,
) -> list[SurveyTask]:
    options = {name: value for name, value in options.items() if value is not None}
    chosen = _chosen_tests(tests, options)
    known = {option.name for option in named_test("check").options}
    lines = read_file(systems, encoding).splitlines() if isinstance(systems, str | PathLike) else systems
    tasks, seen = [], Counter[str]()
    for number, text in enumerate(map(content, lines), 1):
        if not text:
            continue
        if (
            "\N{REPLACEMENT CHARACTER}" in text
        ):  # reading lets stray bytes pass after a # or %, even in a name
            raise InputError(
                f"line {number} has a character that was lost in decoding: "
                "name the code page, as in --encoding cp1252, or save the file as UTF-8"
            )
        try:
            line, fault = read_line(text, known), ""
        except InputError as error:
            line, fault = Line(text), str(error)
        for position, (values, test) in enumerate(product(line.points(), chosen)):
            own = _options_of(test, {**options, **line.options})
            question = (line.equations, line.declarations, values, test.command)
            identity = json.dumps([*question, _as_text(own)], sort_keys=True)
            # No line number is in the key, so the input may be edited. A repeated line counts again.
            seen[identity] += 1
            key = sha256(f"{identity}{seen[identity]}".encode()).hexdigest()[:32]
            tasks.append(SurveyTask(key, number, position, line.name, *question, own, fault))
    if not tasks:
        raise InputError("there is no system to survey; give one on each line")
    return tasks


def _chosen_tests(names: str | Iterable[str], options: Mapping[str, Any]) -> list[IntegrabilityTest]:
    """A mistake here would spoil every result, so it is refused before any is recorded."""
    names = names.replace(",", " ").split() if isinstance(names, str) else names
    chosen = list({test.command: test for test in map(named_test, names)}.values())
    if not chosen:
        raise InputError("no test is chosen")
    for name in options.keys() - {option.name for test in chosen for option in test.options}:
        commands = ", ".join(test.command for test in chosen)
        raise InputError(f"--{name.replace('_', '-')} is not an option of the tests chosen: {commands}")
    for test in chosen:
        for part in registered_tests() if test.command == "check" else [test]:
            parse_options(part, _options_of(part, options))
    return chosen


def _options_of(test: IntegrabilityTest, given: Mapping[str, Any]) -> dict[str, Any]:
    return {option.name: given[option.name] for option in test.options if option.name in given}


def _as_text(options: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in options.items()}
