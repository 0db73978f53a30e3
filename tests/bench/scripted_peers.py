"""scripted_peers.py plain|arrays: the work `numbers` of scripted.lua. Prints its CPU seconds, less any import."""

import random
import sys
import time

BUY_COST = 100
DAYS = ((50, 200), (100, 100))
SIGMAS = range(0, 401, 10)
TRIALS = 100000


def cost_of(early, late):
    def cost(actual, predicted, buy_cost):
        day = early if predicted >= buy_cost else late
        return buy_cost + day - 1 if actual >= day else actual

    return cost


def plain():
    costs = [cost_of(*days) for days in DAYS]
    for sigma in SIGMAS:
        random.seed(1)
        sums = [0, 0]
        for _ in range(TRIALS):
            actual = int(random.random() * 400) + 1
            predicted = actual + random.gauss(0, sigma)
            opt = min(actual, BUY_COST)
            for rule in (0, 1):
                sums[rule] += costs[rule](actual, predicted, BUY_COST) / opt


def arrays():
    rng = np.random.default_rng(1)
    actual = rng.integers(1, 401, TRIALS).astype(float)
    errors = rng.standard_normal(TRIALS)
    opt = np.minimum(actual, BUY_COST)
    for sigma in SIGMAS:
        predicted = actual + sigma * errors
        for early, late in DAYS:
            day = np.where(predicted >= BUY_COST, early, late)
            ratios = np.where(actual >= day, BUY_COST - 1 + day, actual) / opt
            ratios.mean()
            ratios.std()


if sys.argv[1] == "arrays":
    import numpy as np
began = time.process_time()
{"plain": plain, "arrays": arrays}[sys.argv[1]]()
print(time.process_time() - began)
