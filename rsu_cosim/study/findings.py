"""All that is known of a scenario: the whole comparison of `run`, or whatever has been saved."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rsu_cosim.design.result import Design, Status
from rsu_cosim.online.schedulers import SCHEDULERS, SchedulerSpec
from rsu_cosim.scenario.settings import DesignSettings
from rsu_cosim.study import designing, evaluating, instances, robust
from rsu_cosim.study.evaluation import Results
from rsu_cosim.study.frontier import saved_frontier
from rsu_cosim.study.load import Load
from rsu_cosim.study.scenario import Scenario
from rsu_cosim.study.workers import Machine

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Findings:
    scenario: Scenario
    load: Load
    designs: tuple[Design, ...]
    results: Results
    frontier: Results
    """Empty until `frontier` has run."""


def default_methods(terms: DesignSettings) -> list[str]:
    """Ours and the paper's. MCRC's rounding cannot keep a budget or a cap on the count."""
    if terms.budget is None and terms.max_rsus is None:
        return ["optimal", "robust", "mcrc", "mccp"]
    log.info("mcrc is left out, since it cannot keep a budget or a cap on the count.")
    return ["optimal", "robust", "mccp"]


def compare(
    scenario: Scenario,
    methods: Sequence[str],
    schedulers: Sequence[SchedulerSpec],
    terms: DesignSettings,
    trial: evaluating.Trial,
    machine: Machine,
) -> Findings:
    """Design with each method, and test each placement with each scheduler, reusing kept steps."""
    for method in methods:
        designing.check_terms(scenario, method, terms)
    evaluating.check_schedulers(schedulers)
    load = instances.load_of(scenario, terms.traces, machine)
    designs = []
    for method in methods:
        log.info("Designing with %s, for at most %g s.", method, terms.time_limit_s)
        designs.append(designing.finished(designing.design(scenario, method, terms, machine)))
        robust.warn_unless_kept(designs[-1])
    placements = [
        designing.placement_of(scenario, design, machine)
        for design in designs
        if design.status is not Status.RELAXED
    ]
    results = evaluating.evaluate_missing(scenario, placements, schedulers, trial, machine)
    results = Results(replace(result, max_drop=terms.max_drop) for result in results)
    return Findings(scenario, load, tuple(designs), results, saved_frontier(scenario))


def gather(scenario: Scenario, machine: Machine) -> Findings:
    """The saved designs and results. A placement that has no results yet is tested with `rolling`.

    Where there is no placement at all, `optimal` makes one.
    """
    terms = scenario.settings.design
    load = instances.load_of(scenario, terms.traces, machine)
    designs = [d for m in designing.METHODS if (d := designing.saved_design(scenario, m))]
    if all(design.status is Status.RELAXED for design in designs):
        designs.insert(0, designing.finished(designing.design(scenario, "optimal", terms, machine)))
    current = {
        design.method: designing.placement_of(scenario, design, machine)
        for design in designs
        if design.status is not Status.RELAXED
    }
    results = [
        result
        for result in evaluating.saved(scenario)
        if (name := result.placement.name) not in designing.METHODS
        or (name in current and result.placement.is_same(current[name]))
    ]
    tested = {result.placement.name for result in results if result.scheduler != "hindsight"}
    untested = [placement for name, placement in current.items() if name not in tested]
    trial = evaluating.Trial(range(scenario.settings.traffic.traces))
    results += evaluating.evaluate_missing(scenario, untested, [robust.SCHEDULER], trial, machine)
    order = {name: rank for rank, name in enumerate([*current, *SCHEDULERS])}
    results.sort(
        key=lambda r: [(order.get(n, len(order)), n) for n in (r.placement.name, r.scheduler)]
    )
    return Findings(scenario, load, tuple(designs), Results(results), saved_frontier(scenario))
