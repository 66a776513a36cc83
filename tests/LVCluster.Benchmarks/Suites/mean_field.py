"""Times SciPy's solve_ivp on some points of seasonal-mean-field, at the accuracy that LVCluster reached there.

Reads a JSON job from the file named on the command line and prints a JSON report.
"""

import json
import sys
import time
from math import exp, log

import numpy
import scipy
from scipy.integrate import solve_ivp

SIGMA, MU, K_LOW, K_HIGH, START = 0.1, 0.1, 1.0, 10.0, 0.5
TOLERANCES = [10 ** (-rung / 2) for rung in range(8, 27)]
SMALLEST_RELATIVE = 2.3e-14  # solve_ivp takes no less; as in LVCluster, the bound on the logarithms is absolute


def densities(lam, capacity):
    per_predator, per_prey = lam + SIGMA / capacity, SIGMA / capacity

    def rates(_, state):
        log_a, log_b = state.tolist()
        b = exp(log_b)
        return lam * b - MU, SIGMA - per_predator * exp(log_a) - per_prey * b

    return rates


def measures(lam, capacity):
    """Adds the time integrals and the displacement from which the Lyapunov exponent comes."""
    per_predator, per_prey = lam + SIGMA / capacity, SIGMA / capacity

    def rates(_, state):
        log_a, log_b, _, _, x, y, _ = state.tolist()
        a, b = exp(log_a), exp(log_b)
        dx, dy = lam * b * y, -per_predator * a * x - per_prey * b * y
        stretch = (x * dx + y * dy) / (x * x + y * y)
        return lam * b - MU, SIGMA - per_predator * a - per_prey * b, a, b, dx - stretch * x, dy - stretch * y, stretch

    return rates


def solve(point, steps, equations, method, tolerance):
    """The means over whole steps and the last densities, stopping at every switch."""
    state = [log(START), log(START)] + ([0, 0, 0.6, 0.8, 0] if equations is measures else [])
    seasons = [equations(point["lambda"], K_LOW), equations(point["lambda"], K_HIGH)]
    samples, begin, season = [], 0.0, 0
    while begin < steps:
        end = min((season + 1) * point["period"] / 2, steps)
        whole = numpy.arange(int(begin) + 1, int(end) + 1, dtype=float)
        times = whole if end == int(end) else numpy.append(whole, end)
        path = solve_ivp(seasons[season % 2], (begin, end), state, method, t_eval=times, atol=tolerance, rtol=SMALLEST_RELATIVE).y
        samples.append(path[:2, : len(whole)])
        state, begin, season = path[:, -1], end, season + 1
    series = numpy.exp(numpy.hstack(samples))
    return numpy.concatenate([series.mean(axis=1), series[:, -1]])


def typical_error(results, references):
    """The geometric mean over points of the largest relative error of a point."""
    errors = numpy.abs(numpy.array(results) / numpy.array(references) - 1).max(axis=1)
    return float(numpy.exp(numpy.log(numpy.maximum(errors, 1e-15)).mean()))


def match(points, steps, equations, method, references, target):
    """Bisects for the loosest tolerance that is as accurate as the target, and times it."""
    report, loose, tight = None, -1, len(TOLERANCES)
    while tight - loose > 1:
        rung = (loose + tight) // 2
        began = time.process_time()
        try:
            error = typical_error([solve(point, steps, equations, method, TOLERANCES[rung]) for point in points], references)
        except OverflowError:
            error = float("inf")
        if error <= target:
            tight, report = (
                rung,
                {"tolerance": TOLERANCES[rung], "error": error, "seconds": (time.process_time() - began) / len(points)},
            )
        else:
            loose = rung
    return report and {"work": equations.__name__, "method": method, **report}


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        job = json.load(file)
    points, steps = job["points"], job["steps"]
    references = [solve(point, steps, densities, "DOP853", 1e-14) for point in points]
    target = typical_error([point["results"] for point in points], references)
    rows = [
        match(points, steps, equations, method, references, target)
        for equations in (measures, densities)
        for method in job["methods"]
    ]
    json.dump({"version": scipy.__version__, "error": target, "rows": [row for row in rows if row]}, sys.stdout)


main()
