"""Files that a release wrote must open whole in every later one. Never regenerate them: add new ones."""

import json
from pathlib import Path

import pytest

from integrab_core import load
from integrab_core.survey import load_survey

STORED = Path(__file__).parent / "stored"


def holds(later, earlier):
    """Later formats may add keys, and lose nothing."""
    if isinstance(earlier, dict):
        return all(key == "schema" or holds(later[key], value) for key, value in earlier.items())
    if isinstance(earlier, list):
        return len(later) == len(earlier) and all(map(holds, later, earlier))
    return later == earlier


@pytest.mark.parametrize("path", sorted(STORED.glob("*/*.json")), ids=lambda p: f"{p.parent.name}/{p.name}")
def test_results(path):
    data = json.loads(path.read_text(encoding="utf-8"))
    if data["test"] == "confinement":
        pytest.importorskip("integrab_confinement")
    result = load(data)
    assert holds(result.to_dict(), data)
    assert result.verify() and str(result).startswith("Read as")


@pytest.mark.parametrize("path", sorted(STORED.glob("*/*.jsonl")), ids=lambda p: f"{p.parent.name}/{p.name}")
def test_surveys(path):
    lines = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    records = {record.key: record for record in load_survey(path).records}
    assert len(records) == len(lines)
    assert all(holds(records[line["key"]].to_dict(), line) for line in lines)
