"""The optimum of a small instance, by scoring every placement."""

import itertools

import numpy as np

from rsu_cosim.design.constraints import Constraints
from rsu_cosim.design.flow import best_schedule


def objective(instance, is_open):
    schedule = best_schedule(instance, is_open)
    return instance.options.opening_cost[is_open].sum() + schedule.service_cost + schedule.penalty


def is_allowed(instance, is_open, constraints):
    options = instance.options
    spent = options.opening_cost[is_open & (options.status != "existing")].sum()
    return (
        len(set(options.site[is_open])) == is_open.sum()
        and is_open[options.status == "existing"].all()
        and not is_open[options.status == "forbidden"].any()
        and (constraints.budget is None or spent <= constraints.budget)
        and (constraints.max_rsus is None or is_open.sum() <= constraints.max_rsus)
    )


def optimum(instance, constraints=None):
    site = instance.options.site
    choices = [[-1, *np.flatnonzero(site == name)] for name in np.unique(site)]
    placements = (np.isin(np.arange(len(site)), chosen) for chosen in itertools.product(*choices))
    return min(
        objective(instance, is_open)
        for is_open in placements
        if is_allowed(instance, is_open, constraints or Constraints())
    )
