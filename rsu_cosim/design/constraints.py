"""Planning constraints on a whole placement. Those on one site are in `Options.status`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constraints:
    budget: float | None = None
    """The most that the opening costs of new RSUs may add up to. Existing ones do not count."""
    max_rsus: int | None = None
    """The most RSUs that may be open, existing ones included."""


UNCONSTRAINED = Constraints()
