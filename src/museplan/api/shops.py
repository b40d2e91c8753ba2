"""Scheduling a shop."""

import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Unpack

from museplan.api.options import SolveOptions
from museplan.api.solving import solve_request
from museplan.api.timelines import Screen
from museplan.base.errors import InputError
from museplan.base.writing import check_writable
from museplan.families.shops.files.formats import read_shop
from museplan.families.shops.model import Objective
from museplan.families.shops.request import ScheduledOperation as ScheduledOperation
from museplan.families.shops.request import ShopRequest
from museplan.runtime.result import Result


@dataclass(frozen=True)
class ShopSchedule:
    """What `plan_schedule` returns."""

    result: Result
    """Its `value` is the makespan or the cost."""
    operations: tuple[ScheduledOperation, ...] | None
    """Job by job. It is None if there is no schedule, and `result` then says why."""
    _request: ShopRequest = field(repr=False, compare=False)

    def to_text(self) -> str:
        """Return the table and the chart that the command prints, or else why there are none."""
        if self.result.plan is None:
            return f"{self.result.status}: {self.result.message}\n"
        return self._request.text(self.result.plan)

    def to_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        return {**self.result.to_json(), **self._request.answer(self.result).fields}

    def to_html(self) -> str:
        """Return the page that `--html` writes. Raises ValueError if there is no schedule."""
        if self.result.plan is None:
            raise ValueError(f"there is no schedule to draw: {self.result.message}")
        return self._request.page(self.result)


def plan_schedule(
    shop: str | Path, *, minimise: str | None = None, **options: Unpack[SolveOptions]
) -> ShopSchedule:
    """Give each operation of a shop a machine and a start time.

    `shop` is a .jsp, .fjs or .cmin file, a table, a workbook, a folder of tables, or a name in
    shops/. `minimise` is "makespan" or "cost"; by default the cost, if the shop has any.

    A limit or Ctrl-C returns the best schedule so far. Bad input raises InputError.
    """
    started = time.monotonic()
    request = shop_request(shop, minimise, Screen())
    result = solve_request(request, started, **options)
    operations = None if result.plan is None else tuple(request.operations(result.plan))
    return ShopSchedule(result, operations, request)


def shop_request(
    source: str | Path, minimise: str | None, screen: Screen, html: Path | None = None
) -> ShopRequest:
    """Read and check the arguments of `plan_schedule` or of the command. Raises InputError."""
    if minimise is not None and minimise.lower() not in list(Objective):
        raise InputError(f"--minimise takes makespan or cost, not '{minimise}'")
    file = read_shop(source)
    if minimise is not None:
        shop = replace(file.shop, objective=Objective(minimise.lower()))
        if shop.objective is Objective.COST and file.shop.objective is not Objective.COST:
            raise InputError("--minimise cost needs a shop that has costs")
        file = file._replace(shop=shop)
    if html:  # A page that cannot be written should fail before the solve, not after it.
        check_writable(html, *file.files)
    return ShopRequest(file, screen, html)
