"""An instance and its constraints, cut down to the options and links that can matter."""

import itertools
import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rsu_cosim.arrays import Bools, Floats, Ints, starts
from rsu_cosim.design.constraints import Constraints
from rsu_cosim.design.flow.network import link_spans
from rsu_cosim.design.flow.schedule import sorted_links
from rsu_cosim.design.instance import Instance

BUDGET_SLACK = 1 + 1e-12
"""Lets prices such as 0.1 and 0.2 fit a budget of 0.3."""


@dataclass(frozen=True, eq=False)
class Problem:
    instance: Instance
    """Its links are sorted by vehicle and slot, and each lies in some request's window."""
    rows: Ints
    """The row of each option in the instance that was given."""
    site: Ints
    """The site of each option. With one option at each site, a site has its option's number."""
    existing: Bools
    """An existing option is alone at its site."""
    outlay: Floats
    """What each option takes from the budget."""
    budget: float
    max_rsus: int
    _neighbours: dict[int, list[int]] = field(default_factory=dict)

    @property
    def opening_cost(self) -> Floats:
        return self.instance.options.opening_cost

    @cached_property
    def sites(self) -> int:
        return int(self.site.max(initial=-1)) + 1

    def per_site(self, values: Floats | Bools) -> Floats:
        """The sum over each site's options."""
        return np.bincount(self.site, values, self.sites).astype(float)

    def least_per_site(self, values: Floats) -> Floats:
        least = np.full(self.sites, np.inf)
        np.minimum.at(least, self.site, values)
        return least

    def allows(self, is_open: Bools) -> bool:
        """Whether a placement that holds the existing options keeps all other rules."""
        return bool(
            np.count_nonzero(is_open) <= self.max_rsus
            and self.outlay[is_open].sum() <= self.budget
            and np.bincount(self.site[is_open]).max(initial=0) <= 1
        )

    def fill(self, wanted: Ints) -> Bools:
        """The existing options, and each of `wanted` in turn that the rules still allow."""
        is_open = self.existing.copy()
        for option in wanted[~self.existing[wanted]]:
            is_open[option] = True
            is_open[option] = self.allows(is_open)
        return is_open

    @cached_property
    def offers(self) -> tuple[Ints, Ints]:
        """Every request with every link that can serve it, by request."""
        begin, end = _spans(self.instance)
        first = starts(end - begin)
        request = np.repeat(np.arange(len(begin)), end - begin)
        return request, np.arange(first[-1]) + (begin - first[:-1])[request]

    def neighbours(self, site: int) -> list[int]:
        """The other sites that can serve a request of this one, those that share most first."""
        if site not in self._neighbours:
            sites_of, requests_of = self._meetings
            met = [sites_of[request] for request in requests_of[site]]
            others, shared = np.unique(np.concatenate([[site], *met]), return_counts=True)
            others = others[np.argsort(-shared, kind="stable")]
            self._neighbours[site] = others[others != site].tolist()
        return self._neighbours[site]

    @cached_property
    def _meetings(self) -> tuple[list[Ints], list[Ints]]:
        """The sites of each request, and the requests of each site."""
        request, link = self.offers
        pairs = np.sort(request * self.sites + self.site[self.instance.links.option[link]])
        request, site = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], self.sites)
        sites_of = grouped(site, request, len(self.instance.requests))
        return sites_of, grouped(request, site, self.sites)


def grouped(values: Ints, group: Ints, groups: int) -> list[Ints]:
    """The values of each group, in their order."""
    ordered = values[np.argsort(group, kind="stable")]
    bounds = starts(np.bincount(group, minlength=groups)).tolist()
    return [ordered[begin:end] for begin, end in itertools.pairwise(bounds)]


def reduce(instance: Instance, constraints: Constraints, outlay: Floats) -> Problem:
    """The problem without what some optimum can do without. `outlay` is in the budget's money."""
    options = instance.options
    existing = options.status == "existing"
    outlay = np.where(existing, 0.0, outlay)
    budget = math.inf if constraints.budget is None else constraints.budget * BUDGET_SLACK
    site = np.unique(options.site, return_inverse=True)[1]
    is_candidate = (options.status == "candidate") & ~np.isin(site, site[existing])
    is_candidate &= (outlay <= budget) & (options.capacity > 0)

    instance = _with_usable_links(instance, is_candidate | existing)
    is_candidate &= np.bincount(instance.links.option, minlength=len(options)) > 0
    is_candidate &= ~_outdone(instance, site, is_candidate, outlay)

    is_kept = is_candidate | existing
    links = instance.links.take(is_kept[instance.links.option])
    links = replace(links, option=(np.cumsum(is_kept) - 1)[links.option])
    return Problem(
        instance=replace(instance, options=options.take(is_kept), links=links),
        rows=np.flatnonzero(is_kept),
        site=_renumbered(site[is_kept]),
        existing=existing[is_kept],
        outlay=outlay[is_kept],
        budget=budget,
        max_rsus=len(options)
        if constraints.max_rsus is None
        else min(int(constraints.max_rsus), len(options)),
    )


def _renumbered(labels: Ints) -> Ints:
    """The labels replaced by 0, 1, 2 and so on, in the order in which they first appear."""
    _, first, label = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[label]


def _spans(instance: Instance) -> tuple[Ints, Ints]:
    requests, links = instance.requests, instance.links
    columns = requests.vehicle, requests.release, requests.due, links.vehicle, links.slot
    begin, end = link_spans(*(np.array(column, np.int64) for column in columns))
    return begin, np.maximum(begin, end)


def _with_usable_links(instance: Instance, may_open: Bools) -> Instance:
    links = instance.links.take(sorted_links(instance, may_open))
    begin, end = _spans(replace(instance, links=links))
    edges = len(links) + 1
    windows = np.cumsum(np.bincount(begin, minlength=edges) - np.bincount(end, minlength=edges))
    return replace(instance, links=links.take(windows[:-1] > 0))


def _outdone(instance: Instance, site: Ints, is_candidate: Bools, outlay: Floats) -> Bools:
    """The options that another type at their site can always replace at no more cost."""
    options, links = instance.options, instance.links
    outdone = np.zeros(len(options), bool)
    candidates = np.flatnonzero(is_candidate)
    rivalries = [rivals for rivals in grouped(candidates, site[candidates], 0) if len(rivals) > 1]
    if not rivalries:
        return outdone
    turn = turns(instance)
    links_of = grouped(np.arange(len(links)), links.option, len(options))
    for rivals in rivalries:
        for other, option in itertools.permutations(rivals, 2):
            if outdone[other] or outlay[other] > outlay[option]:
                continue
            own, others = links_of[option], links_of[other]
            stand_in = others[np.searchsorted(turn[others[:-1]], turn[own])]
            most_saved = np.maximum(links.cost[stand_in] - links.cost[own], 0).sum()
            outdone[option] |= (
                options.capacity[other] >= options.capacity[option]
                and np.array_equal(turn[stand_in], turn[own])
                and options.opening_cost[other] + most_saved <= options.opening_cost[option]
            )
    return outdone


def turns(instance: Instance) -> Ints:
    """A number for the vehicle and slot of each of the sorted links."""
    return run_numbers(instance.links.vehicle, instance.links.slot)


def run_numbers(*columns: Ints) -> Ints:
    """For each row, how often the columns have changed before it."""
    changes = np.logical_or.reduce([np.diff(column, prepend=column[:1]) != 0 for column in columns])
    return np.cumsum(changes)
