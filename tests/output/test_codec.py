from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, NamedTuple

import pytest

from integrab_core import Case, System
from integrab_core.plugin import Formula, decoded, encoded, read_formula

SYSTEM = System("u_t = a*u*u_x")


class Term(NamedTuple):
    power: int
    coefficient: Formula | None


@dataclass(frozen=True)
class Finding:
    case: Case
    weights: tuple[tuple[str, Fraction], ...]
    terms: Annotated[tuple[Term, ...], "operator"]
    flaw: Annotated[str, "flaw?"] = ""
    later: int = 7


def formula(text):
    return read_formula(text, SYSTEM.declarations)


FINDING = Finding(
    Case((formula("a - 1"),)), (("u", Fraction(1, 2)),), (Term(2, formula("u_x/u")), Term(0, None))
)
DATA = {
    "where": ["a - 1"],
    "assumes": [],
    "weights": {"u": "1/2"},
    "operator": [{"power": 2, "coefficient": "u_x/u"}, {"power": 0, "coefficient": None}],
    "later": 7,
}


def test_annotations_give_the_json_and_the_way_back():
    assert encoded(FINDING) == DATA and decoded(Finding, DATA, SYSTEM) == FINDING


def test_only_a_key_with_a_default_may_be_missing():
    assert decoded(Finding, {key: DATA[key] for key in DATA if key != "later"}, SYSTEM) == FINDING
    with pytest.raises(KeyError, match="operator"):
        decoded(Finding, {key: DATA[key] for key in DATA if key != "operator"}, SYSTEM)
