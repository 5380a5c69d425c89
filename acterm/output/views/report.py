"""The whole study in the order of an argument: the recommendation, why, the risk, and the choices around it."""

from collections.abc import Iterable, Iterator

from acterm.output.document import Block, Table, Text
from acterm.output.views import bottleneck, sensitivity, simulate, solve, sweep
from acterm.studies.report import ReportResult


def blocks(result: ReportResult) -> Iterator[Block]:
    yield Text("Recommendation", "heading")
    yield from solve.answer(result.solve)
    yield Text("Why: what holds the plan back", "heading")
    yield from bottleneck.blocks(result.bottleneck)
    yield Text("The cost, and the alternatives", "heading")
    yield from solve.details(result.solve)
    if result.simulate:
        yield Text("How sure the finishing time is", "heading")
        yield from _without_phases(simulate.blocks(result.simulate))
    yield Text("Other cranes and fleets", "heading")
    yield from sweep.blocks(result.sweep)
    yield Text("If prices and times change", "heading")
    yield from sensitivity.blocks(result.sensitivity)


def _without_phases(section: Iterable[Block]) -> Iterator[Block]:
    return (block for block in section if not (isinstance(block, Table) and block.name == "Phases"))
