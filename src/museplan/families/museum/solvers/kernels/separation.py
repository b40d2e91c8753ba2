"""Finds sets of rooms that a fractional walk enters less often than it visits one of them."""

from typing import NamedTuple

import numpy as np

from museplan.runtime.jit import Flags, Floats, Ints, kernel

_VIOLATION = 1e-3
_EMPTY = 1e-9


class Residual(NamedTuple):
    """A flow network, and the work space of a search in it."""

    first: Ints
    incident: Ints
    tails: Ints
    heads: Ints
    room_left: Floats
    sent: Floats
    mark: Ints
    via: Ints
    queue: Ints


@kernel
def violated_cuts(
    first: Ints,
    incident: Ints,
    tails: Ints,
    heads: Ints,
    flow: Floats,
    visited: Floats,
    order: Ints,
    start: int,
    nesting: int,
    out: Ints,
) -> int:
    """Write each cut to `out` as a counted list: a room, then the arcs. Returns the length written.

    `incident[first[r]:first[r + 1]]` are the arcs into and out of room r, and `order` has the
    rooms by falling `visited`. A room that has been dealt with becomes a source: a set around it
    is entered at least as often as any later room is visited. After a cut is found its arcs are
    filled, up to `nesting` times, to find the next one further out.
    """
    rooms, written = len(visited), 0
    source = np.zeros(rooms, np.bool_)
    source[start] = True
    room_left, sent = np.empty(len(flow)), np.empty(len(flow))
    mark = np.zeros(rooms, np.int64)
    via, queue = mark.copy(), mark.copy()
    graph = Residual(first, incident, tails, heads, room_left, sent, mark, via, queue)
    stamp = 0
    for target in order:
        if visited[target] <= _VIOLATION:
            break
        if source[target]:
            continue
        for arc in range(len(flow)):
            room_left[arc], sent[arc] = flow[arc], 0.0
        total, found = 0.0, 0
        while total < visited[target] - _VIOLATION and found < nesting:
            stamp += 1
            origin, size = _search_back(graph, source, target, stamp)
            if origin >= 0:
                total += _augment(graph, origin, target, np.inf)
                continue
            if written + len(flow) + 2 > len(out):
                return written
            count = 0
            for room in queue[:size]:
                for arc in incident[first[room] : first[room + 1]]:
                    if mark[tails[arc]] != stamp:
                        out[written + 2 + count], room_left[arc] = arc, 1.0
                        count += 1
            out[written], out[written + 1] = 1 + count, target
            written += 2 + count
            found += 1 if count else nesting
        source[target] = True
    return written


@kernel
def route_surplus(
    first: Ints,
    incident: Ints,
    tails: Ints,
    heads: Ints,
    room_left: Floats,
    sent: Floats,
    surplus: Floats,
    out: Ints,
) -> int:
    """Send flow from rooms with a surplus to those with a shortage, changing the three arrays.

    Writes each set that stays short to `out` as a counted list. Returns the length written.
    """
    rooms, written, stamp = len(surplus), 0, 0
    source = np.zeros(rooms, np.bool_)
    for room in range(rooms):
        source[room] = surplus[room] > _EMPTY
    mark = np.zeros(rooms, np.int64)
    via, queue = mark.copy(), mark.copy()
    graph = Residual(first, incident, tails, heads, room_left, sent, mark, via, queue)
    for target in range(rooms):
        while surplus[target] < -_VIOLATION:
            stamp += 1
            origin, size = _search_back(graph, source, target, stamp)
            if origin < 0:
                if written + size + 1 <= len(out):
                    out[written] = size
                    for member in range(size):
                        out[written + 1 + member] = queue[member]
                    written += size + 1
                break
            most = min(surplus[origin], -surplus[target])
            amount = _augment(graph, origin, target, most)
            surplus[origin] -= amount
            surplus[target] += amount
            source[origin] = surplus[origin] > _EMPTY
    return written


@kernel
def _search_back(graph: Residual, source: Flags, target: int, stamp: int) -> tuple[int, int]:
    """A source that reaches the target in the residual graph, or -1 and all rooms that do."""
    first, incident, tails, heads, room_left, sent, mark, via, queue = graph
    queue[0], mark[target], size, done = target, stamp, 1, 0
    while done < size:
        room = queue[done]
        done += 1
        for index in range(first[room], first[room + 1]):
            arc = incident[index]
            entering = heads[arc] == room
            other = tails[arc] if entering else heads[arc]
            if mark[other] != stamp and (room_left[arc] if entering else sent[arc]) > _EMPTY:
                mark[other], via[other] = stamp, arc
                if source[other]:
                    return other, size
                queue[size] = other
                size += 1
    return -1, size


@kernel
def _augment(graph: Residual, origin: int, target: int, most: float) -> float:
    _, _, tails, heads, room_left, sent, _, via, _ = graph
    amount, room = most, origin
    while room != target:
        arc = via[room]
        forwards = tails[arc] == room
        amount = min(amount, room_left[arc] if forwards else sent[arc])
        room = heads[arc] if forwards else tails[arc]
    room = origin
    while room != target:
        arc = via[room]
        forwards = tails[arc] == room
        room_left[arc] -= amount if forwards else -amount
        sent[arc] += amount if forwards else -amount
        room = heads[arc] if forwards else tails[arc]
    return amount
