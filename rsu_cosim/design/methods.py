"""The design methods by name, and the scoring that they share.

Each is imported only when it runs, since Pyomo and Numba take a while to load.
"""

import math
import time
from dataclasses import replace
from numbers import Integral, Real

import numpy as np

from rsu_cosim import progress
from rsu_cosim.arrays import Bools, Texts
from rsu_cosim.design.constraints import UNCONSTRAINED, Constraints
from rsu_cosim.design.instance import Instance
from rsu_cosim.design.result import (
    CAPITAL_ONLY,
    PROOF_GAP,
    Choice,
    Design,
    Fraction,
    Opened,
    Status,
)
from rsu_cosim.errors import CosimError, InputError, suggestion

METHODS = ("optimal", "mccp", "ilp", "plpr", "mcrc", "mccp-ilp")


def solve(
    instance: Instance,
    method: str = "optimal",
    *,
    time_limit_s: float = 120.0,
    constraints: Constraints = UNCONSTRAINED,
    clustering_threshold: float = 0.0,
    jobs: int = 1,
) -> Design:
    """Design a placement by one of `METHODS`.

    The time limit and Ctrl-C both give the best placement so far; `plpr` has none, and raises.
    Only `mcrc` reads `clustering_threshold`, and only `optimal` and `mccp` read `jobs`.
    """
    _check_arguments(method, time_limit_s, clustering_threshold, jobs)
    check_constraints(constraints, method, instance.options.status)
    start = time.perf_counter()
    if method == "plpr":
        design = _relaxed_design(instance, constraints, time_limit_s)
    else:
        choice = _choose(instance, method, constraints, time_limit_s, clustering_threshold, jobs)
        design = score(
            instance,
            choice.is_open,
            method,
            lower_bound=choice.lower_bound,
            interrupted=choice.interrupted,
        )
    return replace(design, seconds=time.perf_counter() - start)


def score(
    instance: Instance,
    is_open: Bools,
    method: str,
    *,
    lower_bound: float | None = None,
    seconds: float = 0.0,
    interrupted: bool = False,
) -> Design:
    """The design of a placement, costed by its best schedule. Its gap decides its status."""
    from rsu_cosim.design.flow import best_schedule

    options = instance.options
    schedule = best_schedule(instance, is_open)
    objective = opening_cost = float(options.opening_cost[is_open].sum())
    if method not in CAPITAL_ONLY:
        objective += schedule.service_cost + schedule.penalty
    elif schedule.penalty:  # Some drops may only be there to save service cost.
        objective += best_schedule(instance.with_free_links(), is_open).penalty
    design = Design(
        method=method,
        status=Status.FEASIBLE,
        opened=tuple(map(Opened, options.site[is_open].tolist(), options.type[is_open].tolist())),
        opening_cost=opening_cost,
        upkeep_cost=float(options.upkeep_cost[is_open].sum()),
        service_cost=schedule.service_cost,
        dropped_units=int(schedule.dropped.sum()),
        dropped_requests=int(np.count_nonzero(schedule.dropped)),
        objective=objective,
        lower_bound=None if lower_bound is None else min(max(float(lower_bound), 0.0), objective),
        seconds=seconds,
        interrupted=interrupted,
    )
    is_proven = design.gap is not None and design.gap <= PROOF_GAP
    return replace(design, status=Status.OPTIMAL) if is_proven else design


def _choose(
    instance: Instance,
    method: str,
    constraints: Constraints,
    time_limit_s: float,
    clustering_threshold: float,
    jobs: int,
) -> Choice:
    ignore_service = method in CAPITAL_ONLY
    if method in ("optimal", "mccp"):
        from rsu_cosim.design.optimal import search

        return search(
            instance,
            constraints,
            time_limit_s=time_limit_s,
            jobs=jobs,
            ignore_service=ignore_service,
        )
    with progress.task(f"Solving {method}"):
        if method == "mcrc":
            from rsu_cosim.design.mcrc import solve_mcrc

            return solve_mcrc(instance, clustering_threshold, time_limit_s=time_limit_s)
        from rsu_cosim.design.ilp import solve_ilp

        instance = instance.with_free_links() if ignore_service else instance
        return solve_ilp(instance, constraints, time_limit_s=time_limit_s)


def _relaxed_design(instance: Instance, constraints: Constraints, time_limit_s: float) -> Design:
    from rsu_cosim.design.plpr import relax

    try:
        with progress.task("Solving plpr"):
            relaxation = relax(instance, constraints, time_limit_s=time_limit_s)
    except TimeoutError:
        raise CosimError(
            f"plpr did not finish in {time_limit_s:g} s, and has no result until it does. "
            "Raise --time-limit, or use --method optimal, which has a bound at any time."
        ) from None
    options, shares = instance.options, relaxation.opened
    fractions = map(Fraction, options.site.tolist(), options.type.tolist(), shares.tolist())
    return Design(
        method="plpr",
        status=Status.RELAXED,
        opened=(),
        opening_cost=float(options.opening_cost @ shares),
        upkeep_cost=float(options.upkeep_cost @ shares),
        service_cost=float(instance.links.cost[relaxation.offers.link] @ relaxation.sent),
        dropped_units=float(relaxation.dropped.sum()),
        dropped_requests=int(np.count_nonzero(relaxation.dropped)),
        objective=relaxation.objective,
        lower_bound=relaxation.objective,
        seconds=0.0,
        fractions=tuple(fraction for fraction in fractions if fraction.share),
    )


def _check_arguments(method: str, time_limit_s: float, threshold: float, jobs: int) -> None:
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. {suggestion(str(method), METHODS)}")
    if not (isinstance(time_limit_s, Real) and time_limit_s > 0):
        raise InputError(f"The time limit is {time_limit_s!r}. Give --time-limit seconds above 0.")
    if not (isinstance(threshold, Real) and 0 <= threshold <= 1):
        raise InputError(f"clustering_threshold is {threshold!r}. Give a number from 0 to 1.")
    if not (isinstance(jobs, Integral) and jobs >= 1):
        raise InputError(f"jobs is {jobs!r}. Give --jobs a whole number of at least 1.")


def check_constraints(constraints: Constraints, method: str, status: Texts) -> None:
    """Refuse what `method` cannot keep to among options of this `status`."""
    budget, max_rsus = constraints.budget, constraints.max_rsus
    if budget is not None and not (isinstance(budget, Real) and 0 <= budget < math.inf):
        raise InputError(f"budget is {budget!r}. Give a finite amount of at least 0, or none.")
    if max_rsus is not None:
        if not (isinstance(max_rsus, Integral) and max_rsus >= 0):
            raise InputError(f"max_rsus is {max_rsus!r}. Give a whole number of at least 0.")
        if max_rsus < (existing := np.count_nonzero(status == "existing")):
            raise InputError(
                f"max_rsus is {max_rsus}, but it includes the existing RSUs, which number "
                f"{existing}. Raise it to at least {existing}."
            )
    for name, value in (("budget", budget), ("max_rsus", max_rsus)):
        if method == "mcrc" and value is not None:
            raise InputError(
                f"mcrc cannot keep to {name} = {value}, since its rounding opens more than the "
                f"relaxation does. Use --method optimal or ilp, or leave {name} out."
            )
