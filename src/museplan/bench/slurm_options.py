"""Reads the user's options for dask-jobqueue, which arrive as text."""

import importlib
import inspect
import json
import signal
from collections.abc import Mapping
from types import ModuleType

from museplan.base.errors import InputError, suggestion
from museplan.runtime.planner import install_hint

# dask-jobqueue takes a text for these as a sequence of letters, or fails on it.
_LISTS = (
    *("job_extra_directives", "job_directives_skip", "job_script_prologue"),
    *("worker_extra_args", "job_extra", "header_skip", "env_extra", "extra"),
)
_NUMBERS = ("cores", "processes", "job_cpu", "n_workers", "death_timeout")
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def checked_options(options: Mapping[str, object]) -> dict[str, object]:
    """Return the options with each text as the type that it stands for. Raises InputError.

    A list stands for an option that was given several times.
    """
    known = _option_names()
    checked: dict[str, object] = {}
    for given, value in options.items():
        name = given.replace("-", "_")
        if name not in known:
            raise InputError(f"wrong Slurm option: there is no '{given}'{suggestion(name, known)}")
        values = list(value) if isinstance(value, list | tuple) else [value]
        if name in _LISTS:
            checked[name] = [item for each in values for item in _items(each)]
        else:
            checked[name] = _single_value(name, values[-1])
    return checked


def jobqueue() -> ModuleType:
    """Import dask-jobqueue. Raises InputError if it is not installed."""
    on_interrupt = signal.getsignal(signal.SIGINT)
    try:
        return importlib.import_module("dask_jobqueue")
    except ImportError:
        raise InputError(f"this needs dask-jobqueue: {install_hint('cluster')}") from None
    finally:
        # Its import makes Ctrl-C end the whole program, and with the exit code of success.
        if signal.getsignal(signal.SIGINT) is not on_interrupt:
            signal.signal(signal.SIGINT, on_interrupt)


def _option_names() -> set[str]:
    library = jobqueue()
    names = set()
    for taker in (library.JobQueueCluster, library.core.Job, library.slurm.SLURMJob):
        parameters = inspect.signature(taker).parameters.values()
        names |= {each.name for each in parameters if each.kind is not each.VAR_KEYWORD}
    return {"host", *names} - {"scheduler_options"}


def _items(value: object) -> list[object]:
    """Return the items of a text such as `["--qos=low", "--nice"]`, or else the value alone."""
    if not (isinstance(value, str) and value.startswith("[") and value.endswith("]")):
        return [value]
    if value.startswith("[ "):  # The shell's test, in a line of the job script.
        return [value]
    try:
        return [str(item) for item in json.loads(value)]
    except ValueError:
        return [item.strip().strip("'") for item in value[1:-1].split(",")]


def _single_value(name: str, value: object) -> object:
    if not isinstance(value, str):
        return value
    if name in _NUMBERS:
        if not value.isdecimal():
            raise InputError(f"wrong Slurm option: {name} must be a whole number, not '{value}'")
        return int(value)
    if name in ("nanny", "security"):
        if value.lower() not in _TRUTHS:
            raise InputError(f"wrong Slurm option: {name} must be true or false, not '{value}'")
        return _TRUTHS[value.lower()]
    if name == "memory" and value.isdecimal():
        return f"{value}MiB"  # As Slurm reads a bare number. dask would take it for bytes.
    return value
