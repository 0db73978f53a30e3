#!/usr/bin/python3
"""SciPy's solvers on the input that solvers.lua wrote.

usage: solver_peers.py WORK FILE

Prints the answer and the CPU seconds of the solve alone. Needs Debian's python3-scipy.
"""
import sys
import time

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching


def matching(rows: np.ndarray) -> tuple[float, float]:
    count, degree = rows.shape
    starts = np.arange(count + 1) * degree
    graph = csr_matrix((np.ones(rows.size), rows.ravel().astype(np.int32) - 1, starts))
    start = time.process_time()
    mates = maximum_bipartite_matching(graph, perm_type="column")
    seconds = time.process_time() - start
    return float((mates >= 0).sum()), seconds


def assignment(rows: np.ndarray) -> tuple[float, float]:
    start = time.process_time()
    pairs = linear_sum_assignment(rows)
    seconds = time.process_time() - start
    return float(rows[pairs].sum()), seconds


def main() -> None:
    work, path = sys.argv[1:]
    numbers = np.fromfile(path)
    rows = numbers[2:].reshape(int(numbers[0]), int(numbers[1]))
    print(*(matching if work == "matching" else assignment)(rows))


if __name__ == "__main__":
    main()
