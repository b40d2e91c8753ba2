from hypothesis import HealthCheck, settings

from museplan.museum.solvers.compilation import compile_now

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    compile_now()
