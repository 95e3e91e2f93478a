"""Schedulers by name: ours, `module:Class`, or a user's own object."""

import copy
import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rsu_cosim.errors import InputError, suggestion
from rsu_cosim.online.energy import Energy
from rsu_cosim.online.minmax import MinMax
from rsu_cosim.online.rolling import Rolling
from rsu_cosim.online.view import Scheduler

SchedulerSpec = str | Scheduler | type[Scheduler]

HINDSIGHT = "hindsight"
_OURS: dict[str, Callable[[], Scheduler]] = {"energy": Energy, "minmax": MinMax, "rolling": Rolling}
SCHEDULERS = (*_OURS, HINDSIGHT)


def name_of(spec: SchedulerSpec) -> str:
    """The name in results: as given, or an object's `name` attribute, or its class's."""
    if isinstance(spec, str):
        return spec
    return str(getattr(spec, "name", (spec if isinstance(spec, type) else type(spec)).__name__))


def fresh_scheduler(spec: SchedulerSpec) -> Scheduler:
    """A scheduler that has seen no traffic: a new one of a class, or a copy of an object."""
    found: Any = (_OURS.get(spec) or _imported(spec)) if isinstance(spec, str) else spec
    try:
        scheduler = found() if isinstance(found, type) else copy.deepcopy(found)
    except Exception as error:
        raise InputError(
            f"The scheduler {name_of(spec)} could not be made: {error!r}. Give a class that needs "
            "no arguments, or an object that can be copied."
        ) from error
    if not isinstance(scheduler, Scheduler):
        raise InputError(f"The scheduler {name_of(spec)} needs a method schedule(self, view).")
    return scheduler


def _imported(spec: str) -> Any:
    module, colon, name = spec.partition(":")
    if not colon:
        raise InputError(
            f"No scheduler is named {spec!r}. {suggestion(spec, SCHEDULERS)} "
            "One of your own is written module:Class."
        )
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        return getattr(importlib.import_module(module), name)
    except Exception as error:
        raise InputError(
            f"The scheduler {spec} could not be loaded: {error!r}. Its module must be in the "
            "current folder or on PYTHONPATH."
        ) from error
