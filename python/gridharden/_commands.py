"""The commands on one study. Keywords are named like the flags, and None is the flag left out."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeVar

from gridharden import _native
from gridharden._arguments import FilePath, amount, count, each, ids, request
from gridharden._study import Study
from gridharden.errors import InputError, Interrupted, StudyWarning
from gridharden.records import Damage, Plan
from gridharden.results import Inspection, Programme, Ranking, Simulation, Solution, Sweep

Ids: TypeAlias = str | Iterable[str | int]
T = TypeVar("T")
R = TypeVar("R", Solution, Sweep, Programme, Simulation, Ranking)


def solve(
    study: Study,
    *,
    budget: float | None = None,
    line_failures: int | None = None,
    generator_failures: int | None = None,
    value_of_lost_load: float | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    target_shed: float | str | None = None,
    method: str | None = None,
    master: str | None = None,
    importance: str | None = None,
    gap: float | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    explain: bool = True,
) -> Solution:
    """Finds the plan within the budget whose worst case sheds the least.

    Args:
        budget, line_failures, generator_failures, value_of_lost_load: Instead of the study's.
        switching: Whether the operator closes ties and opens switches, instead of the study's rule.
        isolation: What a fault takes out: only its "line", or all up to the nearest "switches".
        target_shed: Instead of a budget, find the cheapest plan whose worst case is at most this:
            kWh, or a share of demand such as "25%".
        method: "tree" (the default), "pccg-enhanced", "pccg", "ccg" or "benders".
        master: How all but "tree" solve their master problem: "search" (the default) or "milp".
        importance: What "pccg-enhanced" ranks by; see `rank`.
        gap: Stop once the bounds are within this fraction of each other. The default is 1e-4.
        objective: "worst_case", or "expected" for the least loss in an average year.
        time_limit: Stop after this many seconds, with the best plan so far and bounds that hold.
        threads: Use at most this many. The default is one for each core.
        explain: Go on to each storm's worst case, each project's worth and the ranked plan.

    Raises:
        InputError: An argument is wrong.
        Interrupted: Ctrl-C. Its `result` is the best plan so far.
    """
    if target_shed is not None and budget is not None:
        raise InputError("`target_shed` finds the budget, so give only one of the two")
    asked = request(
        {"command": "solve", "target_shed": None if target_shed is None else str(target_shed)},
        budget=budget,
        line_failures=line_failures,
        generator_failures=generator_failures,
        value_of_lost_load=value_of_lost_load,
        switching=switching,
        isolation=isolation,
        method=method,
        master=master,
        importance=importance,
        gap=gap,
        objective=objective,
        time_limit=time_limit,
        threads=threads,
        explain=explain,
    )
    return _ask(study, asked, lambda fields: Solution(fields, study, asked))


def assess(
    study: Study,
    harden: Ids = (),
    *,
    plan: Solution | Programme | Plan | None = None,
    damage: Ids | Damage | None = None,
    budget: float | None = None,
    line_failures: int | None = None,
    generator_failures: int | None = None,
    value_of_lost_load: float | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    gap: float | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    explain: bool = True,
) -> Solution:
    """Finds the worst case of a given plan, or the shed of a given damage.

    Args:
        harden: The ids of the plan's lines, generators, sections and candidates, by default none.
        plan: An earlier result or its plan, which `harden` adds to.
        damage: These fail, vulnerable or not, and `[]` is no damage. With a plan, it is a past
            storm replayed: what is hardened, built or committed does not fail.

    The other keywords are those of `solve`.
    """
    hardened = _hardened(harden, plan)
    command: dict[str, object] = {"command": "assess", "harden": hardened}
    if damage is not None:
        failed = damage.lines + damage.generators if isinstance(damage, Damage) else damage
        name = "replay" if hardened or plan is not None else "assess_damage"
        command |= {"command": name, "damage": ids("damage", failed)}
    asked = request(
        command,
        budget=budget,
        line_failures=line_failures,
        generator_failures=generator_failures,
        value_of_lost_load=value_of_lost_load,
        switching=switching,
        isolation=isolation,
        gap=gap,
        objective=objective,
        time_limit=time_limit,
        threads=threads,
        explain=explain,
    )
    return _ask(study, asked, lambda fields: Solution(fields, study, asked))


def sweep(
    study: Study,
    *,
    budget: float | Iterable[float] | None = None,
    line_failures: int | Iterable[int] | None = None,
    generator_failures: int | Iterable[int] | None = None,
    value_of_lost_load: float | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    method: str | None = None,
    master: str | None = None,
    importance: str | None = None,
    gap: float | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Sweep:
    """Finds the best plan for every combination of the budgets and the counts of failures.

    Each is one value or several, and by default the study's. The other keywords are those of
    `solve`. A time limit holds for each combination on its own.
    """
    command: dict[str, object] = {
        "command": "sweep",
        "budgets": each(amount, "budget", budget),
        "line_counts": each(count, "line_failures", line_failures),
        "generator_counts": each(count, "generator_failures", generator_failures),
    }
    asked = request(
        command,
        value_of_lost_load=value_of_lost_load,
        switching=switching,
        isolation=isolation,
        method=method,
        master=master,
        importance=importance,
        gap=gap,
        objective=objective,
        time_limit=time_limit,
        threads=threads,
    )
    return _ask(study, asked, lambda solutions: Sweep(solutions, study, asked))


def programme(
    study: Study,
    *,
    budget: Iterable[float],
    line_failures: int | None = None,
    generator_failures: int | None = None,
    value_of_lost_load: float | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    method: str | None = None,
    importance: str | None = None,
    gap: float | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    explain: bool = True,
) -> Programme:
    """Finds what to build in each year, where `budget` has the money that each year brings.

    The last plan is the best for all the money, and each earlier plan is the best part of the next.
    Money that is not spent is carried over. The other keywords are those of `solve`, and a time
    limit holds for each search on its own.
    """
    asked = request(
        {"command": "programme", "budgets": each(amount, "budget", budget)},
        line_failures=line_failures,
        generator_failures=generator_failures,
        value_of_lost_load=value_of_lost_load,
        switching=switching,
        isolation=isolation,
        method=method,
        importance=importance,
        gap=gap,
        objective=objective,
        time_limit=time_limit,
        threads=threads,
        explain=explain,
    )
    return _ask(study, asked, lambda fields: Programme(fields, study, asked))


def simulate(
    study: Study,
    harden: Ids = (),
    *,
    plan: Solution | Programme | Plan | None = None,
    samples: int | None = None,
    seed: int | None = None,
    storm: str | None = None,
    failure_rate_per_km: float | None = None,
    value_of_lost_load: float | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Simulation:
    """Draws random storms, and compares what they lose with and without a plan.

    Args:
        harden, plan: The plan, as for `assess`.
        samples: How many storms to draw. The default is 10,000.
        seed: The same seed draws the same storms. The default is 0.
        storm: Let only what lies in the zones of this storm of the study fail.
        failure_rate_per_km: Failures for each km, for lines without a `failure_probability`.

    The other keywords are those of `solve`.
    """
    asked = request(
        {"command": "simulate", "harden": _hardened(harden, plan)},
        samples=samples,
        seed=seed,
        storm=storm,
        failure_rate_per_km=failure_rate_per_km,
        value_of_lost_load=value_of_lost_load,
        switching=switching,
        isolation=isolation,
        objective=objective,
        time_limit=time_limit,
        threads=threads,
    )
    return _ask(study, asked, lambda fields: Simulation(fields, study, asked))


def rank(
    study: Study,
    *,
    importance: str | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    objective: str | None = None,
) -> Ranking:
    """Lists every line and generator that can fail, the most important first.

    Args:
        importance: "shed" when each fails alone, that times its failure "probability", the
            study's `importance` "column", or the shed "expected" in a year. The default is the
            column if there is one, else the shed, or the last under that objective.
        switching, isolation, objective: As for `solve`.
    """
    asked = request(
        {"command": "rank"},
        importance=importance,
        switching=switching,
        isolation=isolation,
        objective=objective,
    )
    return _ask(study, asked, Ranking)


def inspect(path: Study | FilePath) -> Inspection:
    """Describes a study, or a study, OpenDSS, MATPOWER or pandapower file, even one with loops."""
    described = path._native.inspect() if isinstance(path, Study) else _native.inspect(path)
    return Inspection(json.loads(described))


def interruptible(run: Callable[[], str], result_of: Callable[[Any], T]) -> T:
    """The result of a call to the compiled module, which Ctrl-C raises instead of returning."""
    try:
        return result_of(json.loads(run()))
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "result_json"):
            raise
        raise Interrupted(result_of(json.loads(interrupt.result_json))) from None


def _ask(study: Study, asked: str, result_of: Callable[[Any], R]) -> R:
    if not isinstance(study, Study):
        raise TypeError(f"the study is {study!r}; give a Study, such as Study.load(path)")
    result = interruptible(lambda: study._native.ask(asked), result_of)
    for warning in result.warnings:
        if warning not in study.warnings:
            warnings.warn(warning, StudyWarning, stacklevel=3)
    return result


def _hardened(harden: Ids, plan: Solution | Programme | Plan | None) -> list[str]:
    bought = plan.plan if isinstance(plan, Solution | Programme) else plan
    if bought is None:
        return ids("harden", harden)
    if not isinstance(bought, Plan):
        raise InputError(f"`plan` is {plan!r}; give a result or its plan, or give ids as `harden`")
    return ids("harden", harden) + [
        f"{item}={bought.measures[item]}" if item in bought.measures else item
        for item in bought.lines + bought.generators + bought.built
    ]
