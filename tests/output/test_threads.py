from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib

import acterm


def test_charts_from_several_threads_leave_matplotlib_as_it_was():
    before, result = dict(matplotlib.rcParams), acterm.sweep("tianjin")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(result.save, [f"{number}.svg" for number in range(4)]))
    assert dict(matplotlib.rcParams) == before
    assert len({Path(f"{number}.svg").read_bytes() for number in range(4)}) == 1
