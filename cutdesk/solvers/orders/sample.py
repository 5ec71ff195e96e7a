"""A tiny order, on which a solver runs to compile its kernels before the clock starts."""

from cutdesk.solvers.orders.problem import OrderProblem, Supply
from cutdesk.solvers.problem import Machine
from cutdesk.solvers.samples import sample_problem


def sample_order() -> OrderProblem:
    problem = sample_problem(Machine())
    return OrderProblem(problem.pieces, 2 * problem.maximum, (Supply(problem.sheet, 1),))
