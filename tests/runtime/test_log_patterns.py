"""Figures from planners' logs."""

import pytest

from museplan import solve
from museplan.api.planners import all_planners
from museplan.runtime.log_patterns import LogPattern, read_figures
from tests.support import planners


def test_the_last_match_of_each_log_counts_and_the_logs_add_up():
    patterns = {"states": LogPattern(r"^seen (\S+)"), "peak": LogPattern(r"(\d+) kB", 0.001, True)}
    logs = ["seen 1\nseen 1,200\n500 kB", "seen 34\n250 kB", "it was killed"]
    assert read_figures(patterns, logs) == {"states": 1234, "peak": 0.5}


@pytest.mark.parametrize("text", ["seen many", "seen nan", "seen 1e999", "seen 1,5"])
def test_what_is_no_number_is_no_figure(text):
    assert read_figures({"states": LogPattern(r"seen (\S+)")}, [text]) == {}


@pytest.mark.parametrize("name", planners("fast-downward", "enhsp", "kairos", "lpg"))
def test_every_pattern_of_a_planner_matches_its_real_log(name, tmp_path):
    solve("book-cart/p1", planner=name, mode="satisficing", keep=tmp_path)
    patterns = all_planners()[name].log_patterns()
    logs = [log.read_text() for log in tmp_path.glob("*/log.txt")]
    assert read_figures(patterns, logs).keys() == patterns.keys() != set()
