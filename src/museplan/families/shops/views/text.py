"""A schedule as a table and as a Gantt chart, for the terminal."""

from museplan.base.numbers import brief
from museplan.base.terminal import columns
from museplan.families.shops.model import Schedule, Shop
from museplan.families.shops.views.lanes import job_marks, lanes_of
from museplan.postprocess.timeline.terminal import Row, Screen, Span, chart_of_rows

NUMERIC_COLUMNS = ("Start", "End", "Demand", "Cost")


def table_rows(shop: Shop, schedule: Schedule) -> list[dict[str, str]]:
    """Return a row for each operation, job by job, with the columns that tell anything."""
    marks = job_marks(shop)
    has_marks = marks != [job.name for job in shop.jobs]
    has_costs = any(placement.mode.cost for placement in schedule.values())
    has_demands = not shop.is_unary
    job_column, operation_column = ("Activity", "Run") if shop.rules else ("Job", "Operation")

    rows = []
    for index, placement in sorted(schedule.items()):
        job = shop.job_of[index]
        row = {"": marks[job]} if has_marks else {}
        row[job_column] = shop.jobs[job].name
        row[operation_column] = shop.operations[index].name
        row["Machine"] = shop.machines[placement.mode.machine].name
        row["Start"] = brief(placement.start * shop.tick)
        row["End"] = brief(placement.end * shop.tick)
        if has_demands:
            row["Demand"] = str(placement.mode.demand)
        if has_costs:
            row["Cost"] = brief(placement.mode.cost * shop.coin)
        rows.append(row)
    return rows


def schedule_table(shop: Shop, schedule: Schedule) -> str:
    rows = table_rows(shop, schedule)
    header = list(rows[0])
    right = [index for index, column in enumerate(header) if column in NUMERIC_COLUMNS]
    return columns([header, *(list(row.values()) for row in rows)], right)


def gantt_chart(shop: Shop, schedule: Schedule, screen: Screen) -> str:
    """Return a row for each machine. A bar starts with its job's mark, and setups are faint."""
    marks = job_marks(shop)
    rows: list[Row] = []
    for lane in lanes_of(shop, schedule):
        spans = [Span(s.start * shop.tick, s.end * shop.tick, is_faint=True) for s in lane.setups]
        for operation in lane.operations:
            placement = schedule[operation]
            mark = marks[shop.job_of[operation]]
            spans.append(Span(placement.start * shop.tick, placement.end * shop.tick, mark=mark))
        rows.append((shop.machines[lane.machine].name, spans))
    end = max(placement.end for placement in schedule.values())
    return chart_of_rows(rows, end * shop.tick, screen)
