from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from rsu_cosim.design.flow import assign, best_schedule
from tests.design.flow.cases import networkx_cost, random_instance


def placed(seed):
    instance = random_instance(seed)
    return instance, np.random.default_rng(seed).random(len(instance.options)) < 0.7


def test_the_best_schedule_costs_what_networkx_finds():
    for seed in range(200):
        instance, is_open = placed(seed)
        schedule = best_schedule(instance, is_open)
        assert schedule.service_cost + schedule.penalty == networkx_cost(instance, is_open), seed


def test_a_schedule_keeps_every_rule():
    for seed in range(300):
        instance, is_open = placed(seed)
        schedule = best_schedule(instance, is_open)
        sent, served = instance.links.take(schedule.link), instance.requests.take(schedule.request)
        assert is_open[sent.option].all()
        assert (sent.vehicle == served.vehicle).all()
        assert ((served.release <= sent.slot) & (sent.slot < served.due)).all()
        assert len(set(zip(sent.vehicle, sent.slot, strict=True))) == len(sent)
        for (option, _), load in Counter(zip(sent.option, sent.slot, strict=True)).items():
            assert load <= instance.options.capacity[option]
        assert (schedule.dropped >= 0).all()
        assert schedule.dropped.sum() + len(sent) == instance.requests.size.sum()


def test_without_links_every_unit_is_dropped():
    instance = random_instance(1)
    schedule = best_schedule(instance, np.zeros(len(instance.options), bool))
    assert schedule.dropped.tolist() == instance.requests.size.tolist()


def test_without_requests_nothing_is_sent():
    instance = random_instance(1)
    instance = replace(instance, requests=instance.requests.take(slice(0)))
    schedule = best_schedule(instance, np.ones(len(instance.options), bool))
    assert (len(schedule.link), schedule.service_cost, schedule.penalty) == (0, 0, 0)


def assign_one_unit(slots, costs, rooms, penalty=100.0):
    vehicle, count = 10**15, len(slots)
    request = [np.array([value]) for value in (vehicle, 0, 10, 1, penalty)]
    links = np.full(count, vehicle), np.array(slots), np.zeros(count, np.int64)
    return assign(*request, *links, np.array(costs), np.array(rooms)).tolist()


def test_assign_passes_over_a_link_with_no_room():
    assert assign_one_unit([0, 1, 2], [3.0, 1.0, 2.0], [1, 0, 1]) == [-1, -1, 0]


def test_a_huge_penalty_does_not_blur_small_costs():
    assert assign_one_unit([0, 1, 2], [3e-4, 1e-4, 2e-4], [1, 1, 1], penalty=1e12) == [-1, 0, -1]


def test_assign_refuses_unsorted_links():
    with pytest.raises(ValueError, match="sorted"):
        assign_one_unit([1, 0], [1.0, 1.0], [1, 1])
