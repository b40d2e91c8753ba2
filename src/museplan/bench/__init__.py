"""Benchmarks: run a suite, load its records, and write a report.

    from museplan.bench import load_records, run_suite, write_report

    run_suite("trips", "results")
    for record in load_records("results"):
        print(record.instance, record.configuration, record.value)
    write_report("results")

Running and reporting are separate steps, which share only the results folder.
"""

from museplan.bench.records import Record
from museplan.bench.repeating import Repetition, repeat_run
from museplan.bench.report.writing import write_report
from museplan.bench.running import SuiteProgress, run_suite
from museplan.bench.store import load_records

__all__ = [
    "Record",
    "Repetition",
    "SuiteProgress",
    "load_records",
    "repeat_run",
    "run_suite",
    "write_report",
]
