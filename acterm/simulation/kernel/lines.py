"""Who is next: lists in order of joining, and lines in order of time.

A line holds the times at which its members are next due, as a knock-out tournament whose winner is the earliest. A
ticket is a time whose last bits are the member's number, so ties go to the lowest number. Unlike a heap, this compares
without branching, which makes it about twice as fast.
"""

import numpy as np

from acterm.simulation.kernel import Record, rare_rule, rule
from acterm.simulation.layout import NEVER, NONE, Records

_NUMBER_MASK = (1 << 16) - 1


@rule
def clear(row: Record) -> None:
    row.first = row.last = NONE


@rule
def join(row: Record, members: Records, member: int) -> None:
    members[member].next = NONE
    if row.first == NONE:
        row.first = member
    else:
        members[row.last].next = member
    row.last = member


@rule
def take(row: Record, members: Records, before: int) -> int:
    """Remove the member after `before`, or the first."""
    member: int = row.first if before == NONE else members[before].next
    if before == NONE:
        row.first = members[member].next
    else:
        members[before].next = members[member].next
    if row.last == member:
        row.last = before
    return member


@rule
def first(board: Record, line: int) -> int:
    return int(board.tickets[np.uint64(line + 1)] & _NUMBER_MASK)


@rule
def due(board: Record, line: int, member: int) -> float:
    return float(board.times[np.uint64(line + member)])


@rule
def book(board: Record, line: int, size: int, member: int, time: float) -> None:
    node, ticket = size + member, np.float64(time).view(np.int64) & ~_NUMBER_MASK | member
    board.times[np.uint64(line + member)] = time
    while node > 1:
        board.tickets[np.uint64(line + node)] = ticket
        ticket = min(ticket, board.tickets[np.uint64(line + (node ^ 1))])
        node >>= 1
    board.tickets[np.uint64(line + 1)] = ticket


@rule
def schedule(t: Record, member: int, time: float) -> None:
    """Set the next event of a vehicle, a quay crane, a slot, a side's other moves or the harbour."""
    book(t.calendar, 0, t.size, member, time)


@rare_rule
def line_size(members: int) -> int:
    size = 1
    while size < members:
        size *= 2
    return size


@rare_rule
def open_line(board: Record, line: int, size: int, free: int) -> None:
    """The first `free` members are due at time 0, and the rest never."""
    for member in range(size):
        time = 0.0 if member < free else NEVER
        board.times[line + member] = time
        board.tickets[line + size + member] = np.float64(time).view(np.int64) | member
    for node in range(size - 1, 0, -1):
        board.tickets[line + node] = min(board.tickets[line + 2 * node], board.tickets[line + 2 * node + 1])
