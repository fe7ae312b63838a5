"""A test that misbehaves as the parameter of the equation says, and logs each run in the folder TRIAL."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from integrab_core import Result
from integrab_core.plugin import IntegrabilityTest, hookimpl


@dataclass(frozen=True, kw_only=True, repr=False)
class Trial(Result):
    test = title = "trial"
    verdict: str

    def verify(self, backend=None):
        return True

    def json_fields(self):
        return {"verdict": self.verdict}

    @classmethod
    def read_fields(cls, data, system):
        return {"verdict": data["verdict"]}

    def report(self):
        return []


def run(system, algebra):
    folder = Path(os.environ["TRIAL"])
    with (folder / "log").open("a") as log:
        log.write(f"{os.getpid()} {os.getppid()} {system.equations[0]}\n")
    print("noise", flush=True)
    yield Trial(system=system, backend=algebra.name, verdict="begun")
    if "crash" in system.parameters:
        os.kill(os.getpid(), signal.SIGKILL)
    if "assassin" in system.parameters:
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(60)
    if "bug" in system.parameters:
        raise KeyError("a fault of the test")
    while "gate" in system.parameters and not (folder / "open").exists():
        time.sleep(0.02)
    yield Trial(system=system, backend=algebra.name, verdict="fine")


@hookimpl
def integrability_tests():
    return [IntegrabilityTest("trial", "trial", "for the tests", run, Trial, lambda system: None)]
