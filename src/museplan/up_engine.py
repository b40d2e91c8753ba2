"""museplan as engines of the unified-planning library.

`PipelineEngine` plans and validates on any problem that museplan reads. `ExactEngine` is the
museum solver `exact` alone.
"""

from typing import Any

from unified_planning.environment import get_environment

from museplan.interop.exact_engine import NAME, ExactEngine
from museplan.interop.pipeline_engine import PIPELINE_NAME, PipelineEngine

__all__ = ["NAME", "PIPELINE_NAME", "ExactEngine", "PipelineEngine", "register"]


def register(environment: Any = None) -> None:
    """Make both engines known by their names, `PIPELINE_NAME` and `NAME`.

    For a problem's kind alone, the first is chosen if no other engine fits, and the second never.
    """
    factory = get_environment(environment).factory
    for name, engine in ((PIPELINE_NAME, PipelineEngine), (NAME, ExactEngine)):
        if name not in factory.engines:
            factory.add_engine(name, engine.__module__, engine.__name__)
    # No kind tells a museum visit from other problems. Wrappers have names like `replanner[NAME]`.
    factory.preference_list = [name for name in factory.preference_list if NAME not in name]
