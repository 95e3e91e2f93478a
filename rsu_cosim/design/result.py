"""What a design method returns."""

from dataclasses import dataclass
from enum import StrEnum

from rsu_cosim.arrays import Bools


class Status(StrEnum):
    OPTIMAL = "optimal"
    """Proven, to a gap of `PROOF_GAP`."""
    FEASIBLE = "feasible"
    """From a heuristic, or the best when a limit was reached."""
    RELAXED = "relaxed"
    """A lower bound, not a placement."""


PROOF_GAP = 1e-6


@dataclass(frozen=True, eq=False)
class Choice:
    """A method's answer, before it is scored."""

    is_open: Bools
    """One flag for each option."""
    lower_bound: float | None
    """Proven, on the objective that the method minimises. A heuristic may have none."""
    interrupted: bool = False
    """Whether Ctrl-C ended the search."""
