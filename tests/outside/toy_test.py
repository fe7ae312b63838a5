"""A test as a third party would write it. With --stall it stalls, where no signal handler can run."""

import sys
from dataclasses import dataclass

from integrab_core import Result
from integrab_core.plugin import IntegrabilityTest, Option, Paragraph, Progress, hookimpl, whole_number


@dataclass(frozen=True, kw_only=True, repr=False)
class Sizes(Result):
    test = "sizes"
    title = "Sizes"

    sizes: tuple[int, ...]

    def verify(self, backend=None):
        return self.sizes == tuple(map(len, self.system.equations))

    def json_fields(self):
        return {"sizes": list(self.sizes)}

    @classmethod
    def read_fields(cls, data, system):
        return {"sizes": tuple(data["sizes"])}

    def report(self):
        return [Paragraph(f"The equations have {sum(self.sizes)} terms.")]


def run(system, algebra, stall=0):
    ring = algebra.ring({atom for equation in system.equations for atom in equation.atoms()})
    sizes = tuple(ring.native.size(ring.polynomial(equation)) for equation in system.equations)
    yield Sizes(system=system, backend=algebra.name, sizes=sizes)
    if stall:
        yield Progress("stalling")
        print("stalled", file=sys.stderr, flush=True)
        sum(range(10**15))


@hookimpl
def integrability_tests():
    options = [Option("stall", whole_number(), "N", "never finish")]
    return [
        IntegrabilityTest("term-count", "sizes", "counts terms", run, Sizes, lambda system: None, options)
    ]
