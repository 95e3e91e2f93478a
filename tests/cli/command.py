"""Running the command line as a user does."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

SMALL = {"traffic.duration_s": 200, "traffic.warmup_s": 100, "traffic.traces": 2}
"""Settings that make `grid2x2` run in a moment, with a few dozen requests in a trace."""


def flags(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def start(*arguments, cwd, env=None, preexec_fn=lambda: None):
    """The command as a process of its own, in its own process group."""

    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background shell passes on "ignore".
        preexec_fn()

    return subprocess.Popen(
        [sys.executable, "-m", "rsu_cosim", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=prepare,
    )


def command(*arguments, cwd, env=None, **options):
    """Run the command to its end, and return it with `returncode`, `stdout` and `stderr`."""
    process = start(*arguments, cwd=cwd, env=env, **options)
    stdout, stderr = process.communicate()
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def answer(*arguments, cwd, env=None):
    """The JSON of a command that must succeed."""
    finished = command(*arguments, "--json", cwd=cwd, env=env)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def refusal(*arguments, cwd, status=2):
    """The message of a command that must fail with this exit status, and without a traceback."""
    finished = command(*arguments, cwd=cwd)
    assert finished.returncode == status, finished.stderr
    assert "Traceback" not in finished.stderr
    assert not finished.stdout
    return finished.stderr
