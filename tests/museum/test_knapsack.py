import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan.families.museum.knapsack import knapsack

times = st.sampled_from(
    [st.integers(0, 3), st.integers(1, 40), st.integers(1, 5).map(lambda t: 2 * t)]
)
item_lists = times.flatmap(lambda time: st.lists(st.tuples(st.integers(1, 30), time), max_size=40))


@settings(max_examples=400)
@given(item_lists, st.integers(0, 120))
def test_the_choice_fits_and_matches_the_plain_table(items, capacity):
    items.sort(key=lambda item: item[1] / item[0])
    table = [0] * (capacity + 1)
    for utility, time in items:
        table = [
            max(best, table[c - time] + utility if c >= time else 0) for c, best in enumerate(table)
        ]
    utility, time = np.array(items, np.int64).reshape(-1, 2).T
    taken = knapsack(utility, time, capacity)
    assert time[taken].sum() <= capacity
    assert utility[taken].sum() == table[-1]
