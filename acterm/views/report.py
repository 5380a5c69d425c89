"""The whole study in the order of an argument: the recommendation, why, the risk, and the choices around it."""

from collections.abc import Iterable, Iterator

from acterm.output.document import Block, Table, Text
from acterm.studies.report import ReportResult
from acterm.views import bottleneck, sensitivity, simulate, solve, summary, sweep


def blocks(result: ReportResult) -> Iterator[Block]:
    yield from summary.blocks(result)
    yield Text("Why: what holds the plan back", "heading", new_page=True)
    yield from bottleneck.answer(result.bottleneck)
    yield from bottleneck.details(result.bottleneck)
    yield Text("The cost, and the alternatives", "heading")
    yield from solve.remarks(result.solve, plainly=True)
    yield from solve.details(result.solve)
    if result.simulate:
        yield Text("How sure the finishing time is", "heading")
        yield from _without_phases(simulate.blocks(result.simulate))
    yield Text("Other cranes and fleets", "heading")
    yield from sweep.blocks(result.sweep, recommended=result.solve.plan)
    yield Text("If prices and times change", "heading")
    yield from sensitivity.blocks(result.sensitivity)


def _without_phases(section: Iterable[Block]) -> Iterator[Block]:
    return (block for block in section if not (isinstance(block, Table) and block.name == "Phases"))
