"""Keeps the import paths working that earlier releases documented.

An old path is found only when no real module has it, and it gives the names of the modules that
took its place. New code should use those modules.
"""

import importlib
import sys
from collections.abc import Callable, Collection, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_FILES = ("documents", "spelling", "tables", "terminal", "writing")
_RUNTIME = ("encoded", "engine", "kernels", "planner", "process", "result", "run", "settings")

# Each old path, without `museplan.`, and the modules that now hold its names.
MOVED: dict[str, tuple[str, ...]] = {
    "family": ("families.family", "families.request"),
    "generation": ("api.generation",),
    "files": ("base",),
    "files.library": ("base.library", "pddl.library"),
    **{f"files.{name}": (f"base.{name}",) for name in _FILES},
    **{f"planners.{name}": (f"runtime.{name}",) for name in (*_RUNTIME, "worker")},
    **{f"planners.{name}": (f"backends.{name}",) for name in ("cp_sat", "highs", "rc2")},
    **{f"pddl.{name}": (f"base.{name}",) for name in ("errors", "numbers", "text")},
    "planners.auto": ("planners.portfolio",),
}


class _MovedModules:
    """A finder and loader. The base classes in `importlib.abc` are slow to import."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old_path = fullname.partition(".")
        if package != "museplan" or old_path not in MOVED:
            return None
        return ModuleSpec(fullname, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an ordinary, empty module."""

    def exec_module(self, module: ModuleType) -> None:
        for new_path in MOVED[module.__name__.removeprefix("museplan.")]:
            names = vars(importlib.import_module(f"museplan.{new_path}"))
            vars(module).update({name: names[name] for name in names if not name.startswith("_")})


def install() -> None:
    """Let `import` find the old paths."""
    sys.meta_path.append(_MovedModules())


def forward(module: str, new_home: str, names: Collection[str]) -> Callable[[str], object]:
    """Return a `__getattr__` for a module that still exists, but has lost these names."""

    def get_attribute(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return getattr(importlib.import_module(new_home), name)

    return get_attribute
