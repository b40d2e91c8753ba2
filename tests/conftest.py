from hypothesis import HealthCheck, settings

from museplan.api.planners import every_planner

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    for planner in every_planner():
        planner.prepare()
