"""With the placement fixed, the best schedule is a min-cost flow."""

from rsu_cosim.design.flow.engine import Engine
from rsu_cosim.design.flow.paths import assign
from rsu_cosim.design.flow.schedule import Schedule, best_schedule

__all__ = ["Engine", "Schedule", "assign", "best_schedule"]
