"""The examples in the documentation and in docstrings are run."""

import doctest
import importlib
import pkgutil
import re
import shlex
from importlib.metadata import distribution
from pathlib import Path

import pytest

import integrab_core
from integrab_core.cli import main
from integrab_core.running.registry import tests as installed_tests

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands():
    for page in PAGES:
        for block in fenced(page, "console"):
            for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
                command, _, output = example.replace("\\\n", " ").partition("\n")
                yield pytest.param(command, output, id=f"{page.name}: {command[:60]}")


def skip_without_confinement(text):
    if re.search(r'integrab[ _]confinement|"confinement"', text) and all(
        t.name != "confinement" for t in installed_tests()
    ):
        pytest.skip("integrab-confinement is not installed")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if fenced(page, "pycon")], ids=lambda page: page.name
)
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(fenced(page, "pycon"))
    skip_without_confinement(text)
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed


@pytest.mark.parametrize(("command", "output"), list(commands()))
def test_shell_examples(command, output, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    skip_without_confinement(command)
    program, *arguments = shlex.split(command, comments=True)
    assert program == "integrab"
    status = main(arguments)
    printed = "".join(capsys.readouterr())
    assert doctest.OutputChecker().check_output(output or "...", printed, FLAGS), printed
    assert status == 0 or "integrab:" in output


def test_docstrings():
    plugins = distribution("integrab").entry_points.select(group="integrab.tests")
    packages = [integrab_core, *(importlib.import_module(point.value) for point in plugins)]
    names = [m.name for p in packages for m in pkgutil.walk_packages(p.__path__, f"{p.__name__}.")]
    names += (package.__name__ for package in packages)
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in names if "__main__" not in name]
    assert sum(outcome.attempted for outcome in outcomes) and not any(outcome.failed for outcome in outcomes)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    assert not [t for t in re.findall(r"\]\((?!https?:)([^)#]+)", prose) if not (page.parent / t).exists()]
