"""`exact`: branch and bound over paths, in passes that tolerate less and less.

A pass prunes every subtree whose bound exceeds the best path's value by no more than a share, the
slack. It ends with the highest bound that it pruned, and no path beats that. Each pass halves the
gap, so paths and bounds improve from the first moments.

The passes compute in floats, which cannot tell paths of almost the same value apart. The claim of
optimality therefore rests on a last stage, `near_ties`, which compares those paths exactly.
"""

from collections.abc import Callable

from museplan.families.search.model import Search, Walk
from museplan.families.search.solvers.branching import UNDERFLOW, BranchAndBound
from museplan.families.search.solvers.near_ties import settle_near_ties
from museplan.runtime.jit import INTERPRETED
from museplan.runtime.result import Outcome, Status

Send = Callable[[Walk | float], object]

_FIRST_SLACK = 1.0
_LAST_SLACK = 1e-12
"""Not 0, or the last pass would follow ties that only rounding has broken."""
_SMALL_GAP = 0.02
"""From a gap this small, the next pass is the last."""
_WORK_BETWEEN_REPORTS = 10**5 if INTERPRETED else 10**7


def solve(send: Send, search: Search, seed: int, first_only: bool) -> Outcome:
    """Send ever better walks and bounds. The outcome is OPTIMAL only if no walk beats the last."""
    tree = BranchAndBound(search)
    slack = _FIRST_SLACK
    while True:
        tree.start_pass()
        while not tree.is_finished:
            if _run_batch(tree, slack):
                send(tree.best_walk)
                if first_only:
                    return Outcome(Status.SOLVED, nodes=tree.nodes)
        if slack == _LAST_SLACK or tree.bound <= tree.best_value * (1 + _LAST_SLACK):
            return _conclude(send, search, tree)
        send(_true_bound(tree))
        slack = _next_slack(tree, slack)


def _run_batch(tree: BranchAndBound, slack: float) -> bool:
    """Go on with the pass for a moment, and return whether the best path has changed."""
    node_limit = tree.nodes + 1 + _WORK_BETWEEN_REPORTS // tree.work_per_node
    has_improved = False
    while tree.find_better(slack, node_limit):
        has_improved = True
    return has_improved


def _next_slack(tree: BranchAndBound, slack: float) -> float:
    gap = slack
    if tree.best_value > 0:
        gap = min(tree.bound / tree.best_value - 1, slack)
    return gap / 2 if gap > _SMALL_GAP else _LAST_SLACK


def _true_bound(tree: BranchAndBound) -> float:
    """Return the finished pass's bound, raised by all that rounding may have taken from it."""
    bound = tree.bound * (1 + tree.rounding_error) + UNDERFLOW
    return min(bound, 1.0)


def _conclude(send: Send, search: Search, tree: BranchAndBound) -> Outcome:
    # The last stage uses the tree again, so take what the passes have left in it first.
    nodes = tree.nodes
    bound = _true_bound(tree)
    if settle_near_ties(send, search, tree):
        return Outcome(Status.OPTIMAL, nodes=nodes)
    send(bound)
    message = "too many paths are almost equally good to prove which is best"
    return Outcome(Status.SOLVED, message, nodes=nodes)
