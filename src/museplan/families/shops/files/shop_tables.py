"""Reads a shop from the tables `operations`, and if they are there `jobs`, `machines`, `setups`."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from museplan.base.prose import first_few
from museplan.base.spelling import name_key
from museplan.base.tables import Row
from museplan.families.shops.files.cells import Register, Scale, count
from museplan.families.shops.files.soundness import check_job, check_modes, check_size
from museplan.families.shops.files.tables import Tables
from museplan.families.shops.model import Job, Machine, Mode, Objective, Operation, Shop

_MOST_DIGITS = 20

Value = TypeVar("Value")


def read_shop_tables(tables: Tables) -> Shop:
    """Return the shop. Its objective is the cost if anything has one. Raises InputError."""
    tables.refuse(["rules"], "needs a table 'activities', in place of 'operations'")
    return _Reader(tables).shop()


class _Reader:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._operation_rows = tables.required_rows("operations")
        self._setup_rows = tables.rows("setups")
        job_rows = tables.rows("jobs")
        # What holds for a whole job or machine may stand in its own table, or beside an operation.
        self._job_rows = [*self._operation_rows, *job_rows]

        self._costs = Scale([(self._operation_rows, "cost")])
        self._times = Scale(
            [
                (self._operation_rows, "time"),
                (self._operation_rows, "release"),
                (self._operation_rows, "deadline"),
                (job_rows, "release"),
                (job_rows, "deadline"),
                (self._setup_rows, "time"),
            ]
        )
        self._jobs = Register("job")
        self._machines = Register("machine")
        self._families = Register("family")
        for row in self._operation_rows:
            self._jobs.add(row.required("job"))
            self._machines.add(row.required("machine"))
        self._job_families = _one_each(job_rows, self._jobs, "job", "family", _text)
        machine_rows = self._in_use(tables.rows("machines"), machine=self._machines)
        capacity_rows = [*self._operation_rows, *machine_rows]
        self._capacities = _one_each(capacity_rows, self._machines, "machine", "capacity", count)

    def shop(self) -> Shop:
        jobs = self._all_jobs()
        machines = [
            Machine(name, self._capacities.get(number, 1))
            for number, name in enumerate(self._machines.names)
        ]
        has_costs = any(row.number("cost") for row in self._operation_rows)
        shop = Shop(
            jobs,
            tuple(machines),
            Objective.COST if has_costs else Objective.MAKESPAN,
            tuple(self._families.names),
            tick=self._times.unit,
            coin=self._costs.unit,
        )
        return replace(shop, machines=self._with_setups(shop))

    def _in_use(self, rows: list[Row], **registers: Register) -> list[Row]:
        """Return the rows whose names, in these columns, the operations use. Warn of the others.

        A plant keeps its tables of machines and setups, whichever jobs it has this week.
        """
        kept = []
        unused: dict[str, Row] = {}
        for row in rows:
            names = [(row.text(column), register) for column, register in registers.items()]
            unknown = [name for name, register in names if name and name not in register]
            for name in unknown:
                unused.setdefault(f"'{name}'", row)
            if not unknown:
                kept.append(row)
        if unused:
            first_row = next(iter(unused.values()))
            cause = f"ignoring the rows for {first_few(list(unused))}, which no operation has"
            self._tables.warn(str(first_row.error(cause)))
        return kept

    def _all_jobs(self) -> tuple[Job, ...]:
        releases = _one_each(self._job_rows, self._jobs, "job", "release", self._times.optional)
        deadlines = _one_each(self._job_rows, self._jobs, "job", "deadline", self._times.optional)
        jobs = []
        for number, rows_by_operation in self._grouped_rows().items():
            operations = [self._operation(number, *each) for each in rows_by_operation]
            name = self._jobs.names[number]
            job = Job(name, tuple(operations), releases.get(number, 0), deadlines.get(number))
            _, first_rows = rows_by_operation[0]
            check_job(job, first_rows[0].place)
            jobs.append(job)
        return tuple(jobs)

    def _grouped_rows(self) -> dict[int, list[tuple[str, list[Row]]]]:
        """Return the operations of each job in their order, each with a row for each mode."""
        groups: dict[int, dict[str, list[Row]]] = defaultdict(dict)
        operation_count = 0
        for mode_count, row in enumerate(self._operation_rows, 1):
            operations = groups[self._jobs.find(row, "job")]
            is_named = "operation" in row.table.headers
            key = name_key(row.required("operation")) if is_named else str(len(operations) + 1)
            operation_count += key not in operations
            check_size(operation_count, mode_count, row.place)
            operations.setdefault(key, []).append(row)

        ordered = {}
        for job, operations in groups.items():
            keys = _in_order(list(operations))
            ordered[job] = [(operations[k][0].text("operation") or k, operations[k]) for k in keys]
        return ordered

    def _operation(self, job: int, name: str, rows: list[Row]) -> Operation:
        modes: dict[int, Mode] = {}
        for row in rows:
            mode = self._mode(row)
            if mode.machine in modes:
                row.fail(
                    f"operation {name} of job {row.text('job')} stands twice for machine "
                    f"{row.text('machine')}; give a second operation another name"
                )
            modes[mode.machine] = mode
        check_modes(list(modes.values()), rows[-1].place)

        own_families = _one_each(rows, self._jobs, "job", "family", _text)
        family = own_families.get(job) or self._job_families.get(job) or self._jobs.names[job]
        return Operation(name, tuple(modes.values()), self._families.add(family))

    def _mode(self, row: Row) -> Mode:
        machine = self._machines.find(row, "machine")
        demand = count(row, "demand") or 1
        capacity = self._capacities.get(machine, 1)
        if demand > capacity:
            row.fail(f"the demand {demand} is above {row.text('machine')}'s capacity of {capacity}")
        cost = self._costs.optional(row, "cost") or 0
        return Mode(machine, self._times.required(row, "time"), demand, cost)

    def _with_setups(self, shop: Shop) -> tuple[Machine, ...]:
        rows: dict[int | None, dict[tuple[int, int], Row]] = defaultdict(dict)
        names = {"machine": self._machines, "from": self._families, "to": self._families}
        for row in self._in_use(self._setup_rows, **names):
            machine = self._machines.find(row, "machine") if row.text("machine") else None
            pair = (self._families.find(row, "from"), self._families.find(row, "to"))
            earlier = rows[machine].setdefault(pair, row)
            if earlier.required_number("time") != row.required_number("time"):
                row.fail(f"line {earlier.line} gives another time for this setup")

        machines = []
        for number, each in enumerate(shop.machines):
            # A row without a machine holds for all that do one thing at a time and have no own.
            general = rows[None] if each.capacity == 1 else {}
            setups = self._setups_of(shop, number, general | rows[number])
            machines.append(each._replace(setups=setups))
        return tuple(machines)

    def _setups_of(
        self, shop: Shop, number: int, rows: dict[tuple[int, int], Row]
    ) -> dict[tuple[int, int], int]:
        machine = shop.machines[number]
        candidates = shop.candidates[number]
        families = set(shop.families_on(number))
        has_milestones = any(mode.time == 0 for mode in candidates.values())
        setups = {}
        for pair, row in rows.items():
            time = self._times.required(row, "time")
            if not time or not families.issuperset(pair):
                continue
            if machine.capacity > 1:
                row.fail(f"{machine.name} has a capacity above 1, so it cannot have setups")
            if has_milestones:
                row.fail(f"{machine.name} has setups, so all its operations must take time")
            setups[pair] = time
        return setups


def _one_each(
    rows: list[Row],
    register: Register,
    key_column: str,
    column: str,
    read: Callable[[Row, str], Value | None],
) -> dict[int, Value]:
    """Return a column's value for each job or machine. Raises InputError if two rows differ."""
    values: dict[int, Value] = {}
    for row in rows:
        key = register.find(row, key_column)
        value = read(row, column)
        if value is None:
            continue
        if name_key(str(values.setdefault(key, value))) != name_key(str(value)):
            row.fail(f"another row gives {row.text(key_column)} another {column}; keep one")
    return values


def _text(row: Row, column: str) -> str | None:
    return row.text(column) or None


def _in_order(names: list[str]) -> list[str]:
    """Operations that are all numbered go by their numbers, since a sheet may have been sorted."""
    if all(name.isdecimal() and len(name) <= _MOST_DIGITS for name in names):
        return sorted(names, key=int)
    return names
