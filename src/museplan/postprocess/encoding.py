"""The paper's MaxSAT encoding of partial orders (section 4), with its formulas' numbers.

It has one variable for each candidate causal link, and (6) leaves the consumer out of the deleters.
One link must withstand all deleters only where they all need the literal, and so form a chain.
Elsewhere each deleter may be made up for by another adder, as the paper's links do not allow. So
the solutions are exactly the orders whose every linearisation meets the needs.

Orderings that all solutions share are constants, and (5) starts only from orderings that some
other clause can demand. For a deordering, little is left.
"""

from collections.abc import Iterator, Sequence

from pysat.formula import WCNF

from museplan.postprocess.needs import Need, Needs
from museplan.postprocess.orders import Order, Pair, members

YES, NO = 1, -1


class Encoding:
    def __init__(self, needs: Needs, deorder: bool, dropping: bool) -> None:
        self._needs, self._deorder, self._top = needs, deorder, YES
        self.hard: list[list[int]] = [[YES]]
        self.variables: dict[Pair, int] = {}
        steps = range(needs.goal)
        certain = _essential(needs) if dropping else set(steps)
        self.kept = [YES if step in certain else self._new() for step in steps] + [YES]  # (2), (8)
        forced = {(a, b) for a, b in _forced(needs, deorder) if a in certain and b in certain}
        self._known = Order.of(steps, forced)
        self._either_way = {
            (a, b)
            for a, b in _clashes(needs)
            if {a, b} <= certain and not (self._known.has(a, b) or self._known.has(b, a))
        }
        """These cost one ordering whichever comes first, and have one variable for both."""
        for first, second in sorted(self._either_way):
            self.variables[first, second] = self._new()
            self.variables[second, first] = -self._top
        self.step_weight = needs.goal**2 + 1
        self._add_needs()
        self._direct = dict(self.variables)
        """Only these are sure to form no cycle. The others can be true for no reason."""
        self._add_transitivity()

    def cost(self, order: Order) -> int:
        return order.size[0] * self.step_weight + order.size[1] - self.fixed_cost

    @property
    def fixed_cost(self) -> int:
        orderings = self._known.size[1] + len(self._either_way)
        return (self.kept.count(YES) - 1) * self.step_weight + orderings

    def formula(self) -> WCNF:
        formula = WCNF()
        formula.hard, formula.nv = self.hard, self._top
        for pair, variable in self.variables.items():
            if variable > 0 and pair not in self._either_way:
                formula.append([-variable], 1)
        for variable in self.kept:
            if variable != YES:
                formula.append([-variable], self.step_weight)
        return formula

    def order(self, true: set[int]) -> Order:
        steps = [step for step, literal in enumerate(self.kept[:-1]) if literal in true]
        pairs = [
            pair
            for pair, literal in self._direct.items()
            if (abs(literal) in true) == (literal > 0)
        ]
        return Order.of(steps, [*pairs, *self._known.edges()])

    def literals(self, order: Order) -> list[int]:
        """What the order says about each variable for a step or an ordering."""
        has = order.earlier
        pairs = [v if has.get(b, 0) >> a & 1 else -v for (a, b), v in self.variables.items()]
        return pairs + [v if step in has else -v for step, v in enumerate(self.kept) if v != YES]

    def _new(self) -> int:
        self._top += 1
        return self._top

    def _add(self, *clause: int) -> None:
        if YES not in clause:
            self.hard.append([literal for literal in clause if literal != NO] or [NO])

    def _before(self, first: int, second: int) -> int:
        if self._needs.goal in (first, second):
            return NO if first == self._needs.goal else self.kept[first]  # (4)
        if first == second or (self._deorder and first > second) or self._known.has(second, first):
            return NO  # (1), (9)
        if self._known.has(first, second):
            return YES
        if (first, second) not in self.variables:
            variable = self.variables[first, second] = self._new()
            self._add(-variable, self.kept[first])  # (3)
            self._add(-variable, self.kept[second])
        return self.variables[first, second]

    def _add_needs(self) -> None:
        kept = self.kept
        for first, second in sorted(self._needs.precedes):
            self._add(-kept[first], -kept[second], self._before(first, second))
        for first, second in sorted(self._needs.enables):
            self._add(-kept[second], self._before(first, second))
        for need in self._needs.literals:
            chained = set(need.deleters) <= set(need.users)
            for user in need.users:
                threats = [deleter for deleter in need.deleters if deleter != user]
                for group in [threats] if chained else [[], *([each] for each in threats)]:
                    self._add(-kept[user], *self._links(need, user, group))  # (7)

    def _links(self, need: Need, user: int, threats: Sequence[int]) -> Iterator[int]:
        """A literal for each adder, and for the start, that says that its link is safe."""
        later = {each: self._before(user, each) for each in threats}
        threats = [each for each in threats if later[each] != YES]
        for adder in [None] * need.initially + list(need.adders):
            if adder is not None and self._deorder and any(adder < t < user for t in threats):
                continue
            demands = [] if adder is None else [[self._before(adder, user)]]
            for each in threats if demands != [[NO]] else ():  # (6)
                earlier = NO if adder is None else self._before(each, adder)
                demands.append([-self.kept[each], earlier, later[each]])
            if not any(set(clause) == {NO} for clause in demands):
                yield (link := self._new())
                for clause in demands:
                    self._add(-link, *clause)

    def _add_transitivity(self) -> None:
        """(5), for each ordering that a path from a direct one can reach."""
        into: dict[int, list[int]] = {step: [] for step in range(self._needs.goal)}
        for first, second in [*self._direct, *self._known.edges()]:
            into[second].append(first)
        for last in into:
            todo = list({*into[last], *members(self._known.earlier[last])})
            reached = set(todo)
            for middle in todo:
                onward = self._before(middle, last)
                for first in into[middle] if onward != NO else ():
                    self._add(-self._before(first, middle), -onward, self._before(first, last))
                    if first not in reached:
                        reached.add(first)
                        todo.append(first)


def _essential(needs: Needs) -> set[int]:
    """Steps that no solution drops."""
    sources: dict[int, list[int]] = {}
    for first, second in [*needs.enables, *_only_adders(needs)]:
        sources.setdefault(second, []).append(first)
    found, todo = set[int](), [needs.goal]
    while todo:
        new = set(sources.get(todo.pop(), ())) - found
        found |= new
        todo += new
    return found


def _only_adders(needs: Needs) -> Iterator[Pair]:
    for need in needs.literals:
        for user in () if need.initially else need.users:
            if len(others := [adder for adder in need.adders if adder != user]) == 1:
                yield others[0], user


def _forced(needs: Needs, deorder: bool) -> Iterator[Pair]:
    """Orderings of every solution that has both steps."""
    yield from (*needs.precedes, *needs.enables, *_only_adders(needs))
    yield from _clashes(needs, only_lost=not deorder)
    for need in needs.literals if deorder else ():
        for user in need.users:
            earlier = [each for each in need.deleters if each < user]
            if earlier or not need.initially:
                since = [a for a in need.adders if max(earlier, default=-1) < a < user]
                if len(since) == 1:
                    yield since[0], user
                    yield from ((each, since[0]) for each in earlier[-1:])


def _clashes(needs: Needs, only_lost: bool = False) -> Iterator[Pair]:
    """A user and a deleter are never unordered. If nothing adds it again, the user comes first."""
    for need in needs.literals:
        for user in () if only_lost and need.adders else need.users:
            yield from ((min(user, d), max(user, d)) for d in need.deleters if d != user)
