"""Dense linear algebra on DomainMatrix."""

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from integrab_core.backend import Number


def nullspace(rows: list[dict[int, Number]], width: int) -> list[dict[int, Number]]:
    echelon, pivots = DomainMatrix(dict(enumerate(rows)), (len(rows), width), QQ).rref()
    return [dict(vector) for vector in echelon.nullspace_from_rref(pivots).to_sdm().values()]
