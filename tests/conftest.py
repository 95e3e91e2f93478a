import json
from dataclasses import dataclass

import pytest

import rsu_cosim
from rsu_cosim.cli import main
from tests.cli.command import SMALL


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """A small grid study that tests share. A test that saves other settings builds its own."""
    return rsu_cosim.build("grid2x2", SMALL, dir=tmp_path_factory.mktemp("small"), jobs=1)


@dataclass
class Cli:
    """The command line within this process, which is far quicker than `tests.cli.command`."""

    capfd: pytest.CaptureFixture

    def __call__(self, *arguments, status=0):
        """Standard output and error of a command that must end with `status`."""
        self.capfd.readouterr()
        jobs = [] if "--jobs" in arguments else ["--jobs", "1"]
        with pytest.raises(SystemExit) as ended:
            main([*map(str, arguments), *jobs])
        printed = self.capfd.readouterr()
        assert ended.value.code == status, printed.err
        return printed

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").out)

    def refusal(self, *arguments, status=2):
        printed = self(*arguments, status=status)
        assert not printed.out
        assert "Traceback" not in printed.err
        return printed.err


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs commands in `tmp_path`."""
    monkeypatch.chdir(tmp_path)
    return Cli(capfd)
