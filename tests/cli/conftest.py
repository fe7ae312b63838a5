import json
from types import SimpleNamespace

import pytest

from integrab_core.cli import main


@pytest.fixture
def integrab(capsys):
    def run(*arguments):
        status = main(arguments)
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run
