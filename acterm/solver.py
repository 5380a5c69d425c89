"""Mixed-integer programmes, solved by HiGHS. Import this only when one is to be solved.

A solve ends by its gap or its nodes and never by the clock, and runs on one thread, so every machine gets one answer.
"""

from threading import Lock
from typing import NamedTuple

import highspy
from highspy.highs import highs_linear_expression, highs_var

Model = highspy.Highs
Variable = highs_var
Expression = highs_linear_expression

_SECONDS_BETWEEN_CHECKS = 0.1  # How often a solve checks for Ctrl-C. It does not steer the result.
_SECONDS_TO_STOP = 0.5  # After Ctrl-C. Some steps of a solve cannot be cut short, and are not waited for.
_ONE_AT_A_TIME = Lock()  # highspy refuses to start a solve while another thread's is running.


class Solved(NamedTuple):
    """The objective of the best solution that was found, and the `bound` that no solution can be below."""

    objective: float
    bound: float


def new_model(relative_gap: float, most_nodes: int) -> Model:
    """Make an empty model, whose solves stop at this gap, or else after so many nodes."""
    model = Model()
    model.silent()
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", relative_gap)
    model.setOptionValue("mip_max_nodes", most_nodes)
    # Restarts and strong branching repay their time in large models. In ours they took a third of it.
    model.setOptionValue("mip_allow_restart", False)
    model.setOptionValue("mip_pscost_minreliable", 0)
    model.HandleUserInterrupt = True
    return model


def minimize(model: Model, objective: Expression) -> Solved | None:
    """Solve the model for the least objective. None if it has no solution.

    If the nodes run out before there is any solution, it goes on until it has one.
    """
    model.setObjective(objective, highspy.ObjSense.kMinimize)
    _run(model)
    if not _has_a_solution(model) and model.getModelStatus() == highspy.HighsModelStatus.kSolutionLimit:
        model.setOptionValue("mip_max_nodes", highspy.kHighsIInf)
        model.setOptionValue("mip_max_improving_sols", 1)
        _run(model)
    info = model.getInfo()
    return Solved(info.objective_function_value, info.mip_dual_bound) if _has_a_solution(model) else None


def _has_a_solution(model: Model) -> bool:
    return model.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible.value


def _run(model: Model) -> None:
    """Solve in another thread, so that this one hears Ctrl-C."""
    with _ONE_AT_A_TIME:
        model.wait()  # For a solve that was cancelled, and may not have ended yet.
        model.startSolve()
        try:
            while not model.wait(_SECONDS_BETWEEN_CHECKS)[0]:
                pass
        except BaseException:  # Ctrl-C, or whatever else a signal raises.
            model.cancelSolve()
            model.wait(_SECONDS_TO_STOP)
            raise


def whole_value(model: Model, variable: Variable) -> int:
    """The value of an integer variable in the solution."""
    return round(float(model.val(variable)))
