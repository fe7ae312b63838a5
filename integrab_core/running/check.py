"""Every test that applies, and one conclusion from them all.

Tests that can prove an obstruction go first. Where they do so for general parameters, the tests that can only
certify are run on the cases that are left, each as an equation of its own, which is far cheaper. Tests of
last resort follow where there is still no proof.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import takewhile
from typing import Any

from integrab_core.algebra import ALLOWANCES, Algebra
from integrab_core.calculus import everywhere
from integrab_core.data.errors import InputError
from integrab_core.reading.system import System
from integrab_core.results.contract import IntegrabilityTest, Progress, parse_options
from integrab_core.results.result import Result

from .check_result import CheckResult
from .conclusion import Conclusion, Member, Place, conclude, folded, member_of, namer
from .jobs import Job, Schedule, Task
from .registry import missing_package, tests
from .steps import objection_to

__all__ = ["CheckResult", "check_test"]

_PAUSE = 0.5  # seconds between the results that are given on the way


class _Check:
    def __init__(
        self, system: System, algebra: Algebra, seconds: float | None, options: Mapping[str, Any]
    ) -> None:
        self._system, self._algebra, self._seconds = system, algebra, seconds
        self._tasks = [
            Task(
                test,
                system,
                parse_options(test, {o.name: options.get(o.name) for o in test.options if o.in_check}),
            )
            for test in tests()
        ]
        self._skipped = {
            t.test.command: why.rstrip(".")
            for t in self._tasks
            if (why := objection_to(t.test, system, algebra))
        }
        self._schedule, self._space = Schedule(algebra.name, seconds), everywhere(system, algebra)
        self._rows: list[tuple[Place, Conclusion]] = []
        self._state: list[tuple[int, bool]] | None = None  # of the jobs, when those rows were found
        self._name = namer(system, algebra)
        self._is_discrete = system.kind in ("map", "quad")
        self._missing = missing_package({"map": "confinement", "quad": "quad"}.get(system.kind, ""))
        self._due, self._told = 0.0, set[Job]()

    def run(self) -> Iterator[Result | Progress]:
        tasks = [task for task in self._tasks if task.test.command not in self._skipped]
        tasks, last = (
            [task for task in tasks if task.test.last_resort == is_last] for is_last in (False, True)
        )
        deciding, certifying, others = (
            [task for task in tasks if task.test.proves == proves]
            for proves in ("obstruction", "certificate", None)
        )
        if self._seconds is not None:  # naming the equation may take its normal forms, and so some time
            yield CheckResult(system=self._system, backend=self._algebra.name)
        yield self._result()
        with closing(self._schedule) as schedule:
            schedule.add([*deciding, *others] if deciding else [*others, *certifying])
            if deciding:
                yield from self._followed(schedule.run(until=self._is_decided))
                is_obstructed = self._concluded()[0][1].status == "obstructed"
                schedule.add(self._on_members(("likely", "open", "unlikely")) if is_obstructed else ())
                # A case of a given function cannot be made an equation of its own.
                if is_obstructed and not self._system.functions:
                    self._skipped |= {task.test.command: "there is an obstruction" for task in certifying}
                else:
                    schedule.add(certifying)
            yield from self._followed(takewhile(lambda _: not self._is_settled(), schedule.run()))
            if schedule.running or schedule.waiting:
                yield self._result().cut_short("Stopped early, since it is certified for all values.")
                return
            schedule.add(self._on_members(("likely",)))
            yield from self._followed(schedule.run())
            if self._concluded()[0][1].proof:
                self._skipped |= {task.test.command: "there is a proof" for task in last}
                last = self._on_members(("likely", "open"), last)
            schedule.add(last)
            if self._is_discrete:  # degrees that were sampled say nothing of special values
                schedule.add(self._on_members(("open",), [task for task in tasks if self._is_general(task)]))
            yield from self._followed(schedule.run())
        result = self._result()
        if not result.reports:
            reasons = "".join(f"\n  {name}: {why}" for name, why in result.skipped)
            raise InputError(
                f"no test applies: the test {self._missing}"
                if self._missing
                else f"no test applies:{reasons}"
            )
        yield result

    def _is_general(self, task: Task) -> bool:
        """Whether its evidence is only for the cases that it examined."""
        reports = (job.latest for job in self._schedule.jobs if job.task is task and job.latest)
        return any(report.examined_cases() is not None for report in reports)

    def _is_decided(self) -> bool:
        """Or it has had a third of the time."""
        schedule = self._schedule
        busy = (*schedule.waiting, *(job.task for job in schedule.running))
        return self._is_late() or not any(task.test.proves == "obstruction" for task in busy)

    def _is_settled(self) -> bool:
        """The Painlevé test may take for ever on a large ODE, and cannot change a certificate."""
        is_ode = self._system.kind == "ode"
        return is_ode and self._is_late() and all(row.status == "certified" for _, row in self._concluded())

    def _is_late(self) -> bool:
        return self._seconds is not None and time.monotonic() - self._schedule.began > self._seconds / 3

    def _on_members(self, statuses: tuple[str, ...], chosen: Sequence[Task] | None = None) -> list[Task]:
        """Some tests, or those that certify, on the widest cases with those statuses that have not had them.

        A test may take a case though it objects to the family, whose coefficients no change makes constant.
        """
        chosen = [t for t in self._tasks if t.test.proves == "certificate"] if chosen is None else chosen
        given = (
            job.task for job in self._schedule.jobs if any(job.task.test is task.test for task in chosen)
        )
        tried = [task.case for task in given if task.case.equations]
        found: list[Task] = []
        # A case of a map may have other degrees, though its status is as yet that of the general one.
        for locus, conclusion in self._concluded() if self._is_discrete else folded(self._concluded()):
            is_new = conclusion.status in statuses and not any(map(locus.satisfies, tried))
            if (
                is_new
                and len(tried) < ALLOWANCES["members of a family"]
                and (member := member_of(self._system, locus))
            ):
                tried.append(locus.case)
                found += (
                    task._replace(system=member, case=locus.case)
                    for task in chosen
                    if not objection_to(task.test, member, self._algebra)
                )
        return sorted(found, key=lambda task: task.test.position)

    def _followed(self, steps: Iterator[None]) -> Iterator[Result | Progress]:
        """Gathering the results so far is not free, so it is done only now and then."""
        doing, has_ended = "", False
        for _ in steps:
            ended = [job for job in self._schedule.jobs if job.is_over and job not in self._told]
            self._told.update(ended)
            for job in ended:
                if job.latest and not job.task.case.equations:
                    yield Progress(f"{job.task.test.command}: {job.latest.headline()}", is_outcome=True)
            has_ended |= bool(ended)
            began = time.monotonic()
            if (
                self._seconds is not None
                and began > self._due + _PAUSE * (not has_ended)
                and self._has_news()
            ):
                yield self._result()
                self._due, has_ended = time.monotonic() + 3 * (time.monotonic() - began), False
            if doing != (doing := "; ".join(job.doing for job in self._schedule.running)) and doing:
                yield Progress(doing)

    def _has_news(self) -> bool:
        return self._state != [(id(job.latest), job.is_over) for job in self._schedule.jobs]

    def _members(self) -> list[Member]:
        """In the order of the tests, whichever ended first."""
        jobs = sorted(self._schedule.jobs, key=lambda job: (job.task.test.position, job.task.test.name))
        return [
            Member(job.task.case, job.latest if job.is_over else replace(job.latest, complete=False))
            for job in jobs
            if job.latest
        ]

    def _concluded(self) -> list[tuple[Place, Conclusion]]:
        if self._has_news():
            self._state = [(id(job.latest), job.is_over) for job in self._schedule.jobs]
            self._rows = conclude(self._space, self._members(), self._name, self._system)
        return self._rows

    def _result(self) -> CheckResult:
        members, jobs = self._members(), self._schedule.jobs
        whole = (job for job in jobs if job.is_over and not job.latest and not job.task.case.equations)
        skipped = self._skipped | {job.task.test.command: job.refusal for job in whole}
        failed = (job for job in jobs if job.has_failed and job.task.case.equations)
        return CheckResult(
            system=self._system,
            backend=self._algebra.name,
            complete=not any(job.has_failed for job in jobs)
            and all(job.latest.complete for job in jobs if job.is_over and job.latest),
            notes=(
                *(
                    f"{job.task.test.command} was not run on one case, because {job.refusal}."
                    for job in failed
                ),
                *([f"The test {self._missing}"] if self._missing else ()),
            ),
            reports=tuple(report for case, report in members if not case.equations),
            members=tuple(member for member in members if member.case.equations),
            skipped=tuple(
                (t.test.command, skipped[t.test.command]) for t in self._tasks if t.test.command in skipped
            ),
            other_kinds=tuple(t.test.command for t in self._tasks if self._system.kind not in t.test.kinds),
            conclusion=tuple(conclusion for _, conclusion in folded(self._concluded())),
        )


def check_test(seconds: float | None = None) -> IntegrabilityTest:
    """It takes the options of all tests, and hands each on to those that have it.

    With `seconds`, which may be infinite, the tests share the cores and that time. Whoever runs it stops it.
    """

    def run(system: System, algebra: Algebra, **options: Any) -> Iterator[Result | Progress]:
        return _Check(system, algebra, seconds, options).run()

    shared = (option for test in tests() for option in test.options if option.in_check)
    options = {option.name: option._replace(parse=lambda value: value) for option in shared}
    summary = "every test that applies, and one conclusion"
    test = IntegrabilityTest("check", "check", summary, run, CheckResult, lambda _: None, [*options.values()])
    return test._replace(elementary=True, kinds=(*test.kinds, "quad"))
