"""The paper's linear relaxation (PLPR), solved to a vertex with its duals.

Each `Y` stands in hundreds of rows, which makes every simplex step dear, and a cold start needs
about one step for each `X` in use. So a large program first gets a guess at its optimal basis.
The guess only saves time: the simplex method ends on the whole program, and proves the result.
"""

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from rsu_cosim.arrays import Bools, Floats, Ints
from rsu_cosim.design.constraints import Constraints
from rsu_cosim.design.highs import Deadline, Matrix, is_solved, run_highs
from rsu_cosim.design.instance import Instance
from rsu_cosim.design.program import Offers, build_program, offers_of
from rsu_cosim.errors import CosimError

ZERO = 1e-7
"""HiGHS's tolerance. A value this near to 0 or 1 is taken to be there."""

_GUESS_FROM_OFFERS = 5_000
_GUESS_ITERATIONS = 1_500
_GUESS_MARGIN = 0.015
"""How far a rough dual must be from zero to be believed, as a share of the median `alpha_r`."""
_PRIMAL_SIMPLEX = 4


@dataclass(frozen=True, eq=False)
class Relaxation:
    objective: float
    opened: Floats
    """`Y`, for each option."""
    offers: Offers
    sent: Floats
    """`X`, for each offer."""
    dropped: Floats
    """`Z`, for each request."""
    unit_price: Floats
    """The duals of (7), `alpha_r`: what one more unit of each request would cost."""


def relax(instance: Instance, constraints: Constraints, *, time_limit_s: float) -> Relaxation:
    """Solve PLPR. At the time limit this raises `TimeoutError`, and at Ctrl-C as usual."""
    deadline, offers = Deadline(time_limit_s), offers_of(instance)
    try:
        with deadline.ending_at_ctrl_c():
            model = build_program(instance, offers, constraints, deadline, relaxed=True)
            matrix = Matrix.of(model)
            sent, demand = matrix.positions(model.sent), matrix.positions(model.demand)
            highs = _simplex(matrix, sent, demand, deadline)
    finally:
        if deadline.interrupted:
            raise KeyboardInterrupt
    solution = highs.getSolution()
    values = np.array(solution.col_value)
    values = np.where(np.abs(values - np.rint(values)) < ZERO, np.abs(np.rint(values)), values)
    return Relaxation(
        objective=highs.getInfo().objective_function_value,
        opened=values[matrix.positions(model.opened)],
        offers=offers,
        sent=values[sent],
        dropped=values[matrix.positions(model.dropped)],
        unit_price=np.array(solution.row_dual)[demand],
    )


def _simplex(matrix: Matrix, sent: Ints, demand: Ints, deadline: Deadline) -> Any:
    if len(sent) >= _GUESS_FROM_OFFERS and (basis := _guess_basis(matrix, sent, demand, deadline)):
        highs = run_highs(matrix, deadline, basis=basis, simplex_strategy=_PRIMAL_SIMPLEX)
        if is_solved(highs):
            return highs
    highs = run_highs(matrix, deadline)
    if is_solved(highs):
        return highs
    deadline.check()
    reason = highs.modelStatusToString(highs.getModelStatus())
    raise CosimError(
        f"HiGHS could not solve the relaxation: {reason}. "
        "Bring the penalties nearer to the other costs, or use --method optimal."
    )


def _guess_basis(matrix: Matrix, sent: Ints, demand: Ints, deadline: Deadline) -> Any:
    """The optimal basis of the program with most of its choices already made, or None.

    Rough duals from a first-order method tell which `X` are plainly zero and which capacities are
    plainly used up. With those fixed, presolve leaves a far smaller program.
    """
    rough = run_highs(
        matrix, deadline, solver="hipdlp", pdlp_iteration_limit=_GUESS_ITERATIONS
    ).getSolution()
    deadline.check()
    values, duals = np.array(rough.col_value), np.array(rough.row_dual)
    margin = _GUESS_MARGIN * np.median(duals[demand])
    is_sent = np.isin(np.arange(len(values)), sent)
    is_idle = is_sent & (values < ZERO) & (matrix.cost - matrix.a.T @ duals > margin)
    is_full = (matrix.row_upper == 0) & (duals < -margin) & (matrix.a @ (is_sent & ~is_idle) > 0)
    smaller = replace(
        matrix,
        upper=np.where(is_idle, 0.0, matrix.upper),
        row_lower=np.where(is_full, 0.0, matrix.row_lower),
    )
    highs = run_highs(smaller, deadline)
    if not is_solved(highs):
        return None
    basis, status = highs.getBasis(), highspy.HighsBasisStatus
    basis.col_status = _resting_at(status.kLower, basis.col_status, is_idle)
    basis.row_status = _resting_at(status.kUpper, basis.row_status, is_full)
    return basis


def _resting_at(bound: Any, statuses: list[Any], was_fixed: Bools) -> list[Any]:
    """HiGHS reports a fixed value at either of its equal bounds. Name the one that remains."""
    basic = highspy.HighsBasisStatus.kBasic
    return [
        bound if fixed and status != basic else status
        for status, fixed in zip(statuses, was_fixed.tolist(), strict=True)
    ]
