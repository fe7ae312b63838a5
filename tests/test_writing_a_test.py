"""The small plugin of docs/writing-a-test.md works as it is printed."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "writing-a-test.md").read_text(encoding="utf-8")
NAGUMO = "u_t = u_xx + u*(1 - u)*(u - a)"


def test_the_plugin_of_the_tutorial(tmp_path):
    settings, module = (re.search(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL)[1] for kind in ("toml", "python"))
    ((name, target),) = tomllib.loads(settings)["project"]["entry-points"]["integrab.tests"].items()
    (tmp_path / f"{target}.py").write_text(module, encoding="utf-8")
    (metadata := tmp_path / f"{target}-1.0.dist-info").mkdir()
    (metadata / "METADATA").write_text(f"Name: {target}\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(f"[integrab.tests]\n{name} = {target}\n")

    def python(*words):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, *words], env=environment, encoding="utf-8")

    assert "u - 1 = 0" in python("-m", "integrab_core", name, NAGUMO)
    output = python("-m", "integrab_core", name, NAGUMO, "--format", "json")
    assert sorted(json.loads(output)["factors"]) == ["-a + u", "u", "u - 1"]
    assert python("-c", f"import integrab_core; print(integrab_core.load({output!r}).verify())") == "True\n"
