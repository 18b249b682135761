"""Times a portfolio of generated feeders, on threads and on a local Dask cluster.

    python benches/portfolio.py FOLDER [--feeders 1000] [--runs threads-1 threads-2 dask-1 dask-2]

It needs the package with its `dask` extra, and Linux. The feeders are written to FOLDER once. Each
run is a process of its own, so that its CPU time and peak memory are its own.
"""

import argparse
import json
import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gridharden

BUDGET_FOR_A_FEEDER = 400_000
LOOPBACK = {
    "host": "127.0.0.1",
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}
STUDY = """\
name = "Feeder {number:04}"

[network]
buses = "buses.csv"
lines = "lines.csv"

[threat]
line_failures = {failures}

[hardening]
line_cost_per_km = 250000
automatic_sections = true
"""


def write_feeder(folder: Path, number: int) -> None:
    """From 100 to 2,000 buses, evenly in the logarithm, as runs that branch off earlier ones."""
    dice = random.Random(number)
    size = round(100 * 20 ** dice.random())
    mean_kw, mean_km = dice.uniform(2000, 6000) / size, 1.2 / math.sqrt(size)
    buses = ["id,kv,p_kw,q_kvar,weight,source", "0,12.47,0,0,1,true"]
    lines = ["id,from,to,r_ohm,x_ohm,length_km"]
    for bus in range(1, size):
        parent = bus - 1 if dice.random() < 0.8 else dice.randrange(bus)
        kw, km = dice.expovariate(1 / mean_kw), round(mean_km * dice.uniform(0.3, 1.7), 3)
        weight = 10 if dice.random() < 0.02 else 1
        buses.append(f"{bus},12.47,{kw:.2f},{0.3 * kw:.2f},{weight},false")
        lines.append(f"L{bus},{parent},{bus},{0.3 * km:.5f},{0.4 * km:.5f},{km}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "buses.csv").write_text("\n".join(buses) + "\n")
    (folder / "lines.csv").write_text("\n".join(lines) + "\n")
    (folder / "study.toml").write_text(STUDY.format(number=number, failures=dice.randint(2, 5)))


def usage() -> tuple[float, float]:
    """This process's CPU seconds, and its peak memory in MB."""
    status = Path("/proc/self/status").read_text()
    peak_kb = int(status.split("VmHWM:")[1].split()[0])
    used = resource.getrusage(resource.RUSAGE_SELF)
    return used.ru_utime + used.ru_stime, peak_kb / 1024


def measure(studies: list[Path], run: str, reports: bool) -> dict[str, object]:
    kind, count = run.split("-")
    client, idle = None, []
    if kind == "dask":
        from distributed import Client

        client = Client(n_workers=int(count), threads_per_worker=1, **LOOPBACK)
        idle = list(client.run(usage).values())
    with tempfile.TemporaryDirectory() as out:
        before, start = [usage(), *idle], time.perf_counter()
        result = gridharden.portfolio(
            studies,
            budget=BUDGET_FOR_A_FEEDER * len(studies),
            threads=int(count),
            client=client,
            out=out if reports else None,
        )
        wall, after = time.perf_counter() - start, [usage()]
        written = sum(file.stat().st_size for file in Path(out).rglob("*"))
    tasks = client.cluster.scheduler.n_tasks if client else None
    if client:
        after += client.run(usage).values()
        client.close()
    return {
        "run": run,
        "feeders a minute": round(60 * len(studies) / wall),
        "wall s": round(wall, 1),
        "CPU s": round(sum(cpu for cpu, _ in after) - sum(cpu for cpu, _ in before), 1),
        "peak MB, driver and workers": [round(peak) for _, peak in after],
        "written MB": round(written / 2**20),
        "Dask tasks": tasks,
        "points": result.points_solved,
        "status": result.status,
        "objective": result.objective,
        "gap": 1 - result.lower_bound / result.upper_bound,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--feeders", type=int, default=1000)
    parser.add_argument("--runs", nargs="*", default=["threads-1", "threads-2", "dask-1", "dask-2"])
    parser.add_argument("--reports", action="store_true", help="also save curves and write reports")
    arguments = parser.parse_args()
    studies = [arguments.folder / f"{n:04}" / "study.toml" for n in range(arguments.feeders)]
    for number, study in enumerate(studies):
        if not study.exists():
            write_feeder(study.parent, number)
    if len(arguments.runs) == 1:
        print(json.dumps(measure(studies, arguments.runs[0], arguments.reports)), flush=True)
    else:
        for run in arguments.runs:
            subprocess.run([sys.executable, *sys.argv, "--runs", run], check=True)


if __name__ == "__main__":
    main()
