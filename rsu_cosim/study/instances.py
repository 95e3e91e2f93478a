"""A scenario's instances, and their load."""

import logging
from collections.abc import Sequence
from dataclasses import asdict

from rsu_cosim import limits, progress
from rsu_cosim.demand import requests_in
from rsu_cosim.design.instance import Instance
from rsu_cosim.files import stored
from rsu_cosim.problem import drop_penalty, instance_of
from rsu_cosim.study import recording
from rsu_cosim.study.load import Load, assess
from rsu_cosim.study.scenario import Scenario
from rsu_cosim.study.workers import Machine

log = logging.getLogger(__name__)


def instance_on(
    scenario: Scenario, traces: Sequence[int], weights: Sequence[float], machine: Machine
) -> Instance:
    """The instance of one trace, or of several with their weights, which may be left empty."""
    settings, options = scenario.settings, scenario.options
    recording.record(scenario, traces, machine)
    instances = []
    for number in traces:
        trace = recording.trace_of(scenario, number, machine.backend)
        requests = requests_in(trace.frames(settings.trace_slots), settings, number)
        penalty = drop_penalty(options, settings)
        instances.append(instance_of(trace, requests, options, settings, penalty))
        links = sum(len(instance.links) for instance in instances)
        limits.check(links, limits.LINKS, "links", "Name fewer traces in design.traces.")
    return instances[0] if len(instances) == 1 else Instance.combine(instances, weights or None)


def load_of(scenario: Scenario, traces: Sequence[int], machine: Machine) -> Load:
    """The load of the worst of `traces`. Its warnings are logged."""
    recording.record(scenario, traces, machine)
    loads = [_stored_load(scenario, trace, machine) for trace in traces]
    load = max(loads, key=lambda load: (load.dropped_share, load.utilisation))
    log.info("Load: %s", load.summary)
    for warning in load.warnings:
        log.warning("%s", warning)
    return load


def _stored_load(scenario: Scenario, number: int, machine: Machine) -> Load:
    name = f"loads/{number}-{scenario.key(scenario.settings.design.max_drop)}.json"
    if fields := scenario.folder.fetch(name, stored.load_json):
        return Load(**fields | {"warnings": tuple(fields["warnings"])})
    with progress.task("Checking the load"):
        load = assess(scenario, recording.trace_of(scenario, number, machine.backend), number)
    stored.save_json(scenario.folder.path / name, asdict(load))
    return load
