"""The museum solver `exact` as a unified-planning engine, one-shot and anytime."""

from museplan.interop.exact_engine import NAME, ExactEngine, register

__all__ = ["NAME", "ExactEngine", "register"]
