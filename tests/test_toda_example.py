import runpy
from pathlib import Path

import pytest


def test_the_drift_follows_the_tolerance(tmp_path):
    pytest.importorskip("scipy")
    pytest.importorskip("matplotlib")
    example = runpy.run_path(str(Path(__file__).parent.parent / "docs/examples/toda_drift.py"))
    (_, coarse), (_, fine) = example["drifts"]("RK23", 1e-4), example["drifts"]("DOP853", 1e-10)
    assert list(fine) == [1, 2, 3, 4, 5]
    assert max(drift.max() for drift in fine.values()) < 1e-7 < coarse[5].max()
    example["main"](str(tmp_path / "drift.png"))
    assert (tmp_path / "drift.png").read_bytes().startswith(b"\x89PNG")
