"""The three kinds of work in a sweep. Each stores its outputs under keys of its inputs.

So steps with the same outputs are the same step, and one that is stored never runs again.
"""

import hashlib
import inspect
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from loky.backend.reduction import dumps

from rsu_cosim.demand import requests_in
from rsu_cosim.design.result import Design
from rsu_cosim.files import stored
from rsu_cosim.online.schedulers import (
    HINDSIGHT,
    SCHEDULERS,
    SchedulerSpec,
    fresh_scheduler,
    name_of,
)
from rsu_cosim.rsus import Placement
from rsu_cosim.scenario.settings import DesignSettings, Settings
from rsu_cosim.study import designing, evaluating, recording
from rsu_cosim.study.evaluating import Trial
from rsu_cosim.study.evaluation import Evaluation
from rsu_cosim.study.scenario import Scenario
from rsu_cosim.study.workers import Machine


@dataclass(frozen=True, eq=False)
class Step(ABC):
    scenario: Scenario

    @property
    @abstractmethod
    def traces(self) -> Sequence[int]:
        """The stored traces that it reads."""

    @property
    @abstractmethod
    def outputs(self) -> tuple[str, ...]:
        """The files that it writes, within the run folder."""

    @abstractmethod
    def run(self, machine: Machine) -> None: ...

    def is_stored(self) -> bool:
        return all(map(self._fetch, self.outputs))

    def _fetch(self, name: str) -> Any:
        return self.scenario.folder.fetch(name, stored.load_json)

    def _save(self, name: str, content: Any) -> None:
        stored.save_json(self.scenario.folder.path / name, content)


@dataclass(frozen=True, eq=False)
class Recording(Step):
    trace: int

    @property
    def traces(self) -> Sequence[int]:
        return ()

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        return (recording.trace_name(self.scenario, self.trace),)

    def run(self, machine: Machine) -> None:
        recording.record(self.scenario, [self.trace], machine)

    def is_stored(self) -> bool:
        return recording.stored_trace(self.scenario, self.trace) is not None


@dataclass(frozen=True, eq=False)
class Designing(Step):
    method: str
    terms: DesignSettings

    @property
    def traces(self) -> Sequence[int]:
        return self.terms.traces

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        terms = self.terms.key()
        if self.method != designing.ROBUST:
            terms.pop("max_drop", None)
        return (f"steps/design-{self.scenario.key(self.method, terms)}.json",)

    def run(self, machine: Machine) -> None:
        # Not `designing.design`, which would replace the placement that the user has saved.
        design = designing.made_afresh(self.scenario, self.method, self.terms, machine)
        requests = sum(self._requests(trace, machine) for trace in self.traces)
        self._save(self.outputs[0], {"design": design.to_json(), "requests": requests})

    def result(self) -> tuple[Design, int] | None:
        """The stored design, and the number of requests that it was made for."""
        made = self._fetch(self.outputs[0])
        return made and (Design.from_json(made["design"]), made["requests"])

    def _requests(self, number: int, machine: Machine) -> int:
        settings = self.scenario.settings
        trace = recording.trace_of(self.scenario, number, machine.backend)
        return len(requests_in(trace.frames(settings.trace_slots), settings, number))


@dataclass(frozen=True, eq=False)
class Scheduling(Step):
    """Some schedulers on one placement, in one pass over each trace."""

    placement: Placement
    schedulers: Sequence[SchedulerSpec]
    trial: Trial

    @property
    def traces(self) -> Sequence[int]:
        return self.trial.traces

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        return tuple(f"steps/schedule-{self._key(one)}.json" for one in self.schedulers)

    def run(self, machine: Machine) -> None:
        pairs = [(self.placement, scheduler) for scheduler in self.schedulers]
        results = evaluating.evaluate(self.scenario, pairs, self.trial, machine)
        for name, result in zip(self.outputs, results, strict=True):
            self._save(name, result.to_stored())

    def results(self) -> list[Evaluation | None]:
        """For each scheduler what is stored, at this placement's prices."""
        max_drop = self.scenario.settings.design.max_drop
        return [
            made and replace(Evaluation.from_stored(made, max_drop), placement=self.placement)
            for made in map(self._fetch, self.outputs)
        ]

    def _key(self, scheduler: SchedulerSpec) -> str:
        scenario, rsus = self.scenario, self.placement.rsus.to_json()
        if scheduler in SCHEDULERS and scheduler != HINDSIGHT:  # These never look at a price.
            scenario = replace(scenario, settings=_without_prices(scenario.settings))
            rsus = {name: rsus[name] for name in ("xy", "range_m", "capacity", "energy_factor")}
        foresight = self.trial.foresight_of(scheduler)
        return scenario.key(rsus, _fingerprint(scheduler), foresight, self.traces)


def _without_prices(settings: Settings) -> Settings:
    costs = settings.costs.model_copy(update={"capital_factor": 1.0, "drop_penalty_factor": 1.0})
    return settings.model_copy(update={"costs": costs, "rsu": {}})


def _fingerprint(spec: SchedulerSpec) -> str:
    """Our scheduler's name. A user's changes with its state, and with its module's source."""
    if spec in SCHEDULERS:
        return name_of(spec)
    scheduler = fresh_scheduler(spec)
    digest = hashlib.sha256(dumps(scheduler))
    with suppress(OSError, TypeError):  # A class from a notebook has no file, and is dumped whole.
        digest.update(Path(inspect.getfile(type(scheduler))).read_bytes())
    return f"{name_of(spec)} {digest.hexdigest()}"
