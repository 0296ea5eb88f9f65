#!/usr/bin/env python3
"""Sets trophic beside SciPy's LSODA on stiff problems: CPU time, and correct digits.

    stiff.py                              Robertson, HIRES and van der Pol; run it in the repository
    stiff.py TROPHIC FILE.ode T_END HMAX  a file of your own, which is run as Python: use only one that you trust

HMAX is LSODA's longest step, which must be shorter than any stimulus.
"""
import graphlib
import math
import os
import re
import resource
import subprocess
import sys
import tempfile
import time

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", GOMAXPROCS="1")
import numpy as np
from scipy.integrate import odeint


def robertson(y, _):
    a, b, c = y.tolist()
    return -0.04*a + 1e4*b*c, 0.04*a - 1e4*b*c - 3e7*b*b, 3e7*b*b


def robertson_jacobian(y, _):
    a, b, c = y.tolist()
    return (-0.04, 1e4*c, 1e4*b), (0.04, -1e4*c - 6e7*b, -1e4*b), (0, 6e7*b, 0)


def hires(y, _):
    a, b, c, d, u, v, w, z = y.tolist()
    bound = 280*v*z - 1.81*w
    return (-1.71*a + 0.43*b + 8.32*c + 0.0007, 1.71*a - 8.75*b, -10.03*c + 0.43*d + 0.035*u, 8.32*b + 1.71*c - 1.12*d,
            -1.745*u + 0.43*v + 0.43*w, -280*v*z + 0.69*d + 1.71*u - 0.43*v + 0.69*w, bound, -bound)


def hires_jacobian(y, _):
    v, z = 280*y[5], 280*y[7]
    return ((-1.71, 0.43, 8.32, 0, 0, 0, 0, 0), (1.71, -8.75, 0, 0, 0, 0, 0, 0), (0, 0, -10.03, 0.43, 0.035, 0, 0, 0),
            (0, 8.32, 1.71, -1.12, 0, 0, 0, 0), (0, 0, 0, 0, -1.745, 0.43, 0.43, 0), (0, 0, 0, 0.69, 1.71, -z - 0.43, 0.69, -v),
            (0, 0, 0, 0, 0, z, -1.81, v), (0, 0, 0, 0, 0, -z, 1.81, -v))


def van_der_pol(state, _):
    x, y = state.tolist()
    return y, 1000*(1 - x*x)*y - x


def van_der_pol_jacobian(state, _):
    x, y = state.tolist()
    return (0, 1), (-2000*x*y - 1, 1000*(1 - x*x))


# As in sim/internal/ode/stiff_test.go: the start, the end and the reference values there.
PROBLEMS = {
    "Robertson": (robertson, robertson_jacobian, [1, 0, 0], 1e11, [0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050]),
    "HIRES": (hires, hires_jacobian, [1, 0, 0, 0, 0, 0, 0, 0.0057], 321.8122,
              [0.7371312573325668e-3, 0.1442485726316185e-3, 0.5888729740967575e-4, 0.1175651343283149e-2,
               0.2386356198831331e-2, 0.6238968252742796e-2, 0.2849998395185769e-2, 0.2850001604814231e-2]),
    "vanDerPol": (van_der_pol, van_der_pol_jacobian, [2, 0], 2000, [1.706167732170469, -0.8928097010248125e-3]),
}


def run(*command):
    """Gives a command's output and CPU time."""
    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    before = spent()
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return output, spent() - before


def lsoda(rounds, *args, **options):
    """Gives LSODA's rows and its best CPU time."""
    best = math.inf
    for _ in range(rounds):
        before = time.process_time()
        rows = odeint(*args, mxstep=10**7, **options)
        best = min(best, time.process_time() - before)
    return rows, best


def report(problem, program, seconds, digits):
    print(f"{problem:10} {program:18} {1000*seconds:8.1f} ms {digits:5.1f} digits", flush=True)


def classics():
    rounds = 50
    with tempfile.TemporaryDirectory() as folder:
        tests = os.path.join(folder, "ode.test")
        run("go", "test", "-c", "-o", tests, "trophic/sim/internal/ode")
        for name, (rates, jacobian, start, end, reference) in PROBLEMS.items():
            output, seconds = run(tests, "-test.run=^$", f"-test.bench=Stiff/{name}", f"-test.benchtime={rounds}x")
            report(name, "trophic", seconds/rounds, float(re.search(r"(\S+) digits", output)[1]))
            for rtol in 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13:
                rows, seconds = lsoda(5, rates, start, [0, end], Dfun=jacobian, rtol=rtol, atol=rtol*min(np.abs(reference)))
                report(name, f"LSODA, rtol {rtol:g}", seconds, -math.log10(max(abs(rows[-1]/reference - 1))))


def read_ode(path):
    """Translates numbers, starts, definitions and equations, and nothing else, to a Python function."""
    values, definitions, rates = {}, {}, {}
    for line in open(path, encoding="latin-1").read().lower().replace("^", "**").splitlines():
        if re.match(r"(p|par|param|number|i|init|initial)\s+\w", line):
            values.update((name, float(value)) for name, value in re.findall(r"(\w+)\s*=\s*([^\s,]+)", line))
        elif found := re.match(r"(\w+)('?)\s*=(.*)", line):
            (rates if found[2] else definitions)[found[1]] = found[3]
    order = graphlib.TopologicalSorter({name: definitions.keys() & re.findall(r"\w+", text) for name, text in definitions.items()})
    body = [f"{', '.join(rates)}, = state_.tolist()", *(f"{name} = {definitions[name]}" for name in order.static_order())]
    names = {**vars(math), "ln": math.log, "heav": lambda x: x >= 0, "mod": lambda a, b: a % b, **values}
    exec("\n    ".join(["def rates_(state_, t):", *body, "return " + ", ".join(rates.values())]), names)
    return names["rates_"], [values.get(name, 0) for name in rates]


def own_file(trophic, path, end, longest):
    """Errors are over 12 rows, relative to each state's largest value plus 0.001, against LSODA at its tightest."""
    rates, start = read_ode(path)
    times = np.linspace(0, float(end), 12)
    reference, _ = lsoda(1, rates, start, times, rtol=1e-12, atol=1e-15, hmax=float(longest))
    sizes = np.abs(reference).max(axis=0) + 1e-3

    def digits(rows):
        return -math.log10((abs(rows - reference)/sizes).max())
    runs = [run(trophic, "run", path, "--t-end", end, "--every", str(times[1])) for _ in range(3)]
    rows = np.loadtxt(runs[0][0].splitlines(), delimiter=",", skiprows=1)[:, 1:1 + len(start)]
    report("file", "trophic", min(seconds for _, seconds in runs), digits(rows))
    for rtol in 1e-6, 1e-8, 1e-10:
        rows, seconds = lsoda(1, rates, start, times, rtol=rtol, atol=rtol*1e-3, hmax=float(longest))
        report("file", f"LSODA, rtol {rtol:g}", seconds, digits(rows))


if __name__ == "__main__":
    own_file(*sys.argv[1:]) if sys.argv[1:] else classics()
