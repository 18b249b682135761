# `make generate` writes this file from the Rust types. Do not edit it.
"""The parts of results. Each has the keys of the JSON as attributes."""

from __future__ import annotations

from gridharden._record import Record as Record  # noqa: PLC0414


class AcFigures(Record):
    """The extremes among the periods and scenarios whose power flow has a solution."""

    converged: bool
    """Whether every one of them has."""
    min_voltage: float | None
    """In per unit."""
    min_voltage_bus: str | None
    """Where that is."""
    max_voltage: float | None
    """In per unit."""
    voltage_violation: float
    """The most that a voltage is outside its bus's band, in per unit."""
    max_loading: float | None
    """The largest kW or kvar of a line, as a share of its rating. Absent without ratings."""
    max_loading_line: str | None
    """Which line that is."""
    max_overload: float
    """By how much `max_loading` exceeds 1, or else 0."""
    losses_kwh: float
    """The expected losses, over all periods."""
    shortfall_kw: float
    """The most kW of losses that an island's own units have no room for."""


class Assumption(Record):
    """A default, or a figure from the examples, on which a result rests. A user's own should
    replace it.
    """

    key: str
    """The key or column that would replace it."""
    note: str
    """One sentence: what was taken, and which figures rest on it."""


class BothObjectives(Record):
    """One plan on both objectives."""

    expected: float
    """Weighted kWh in an average year."""
    worst_case: float
    """The weighted kWh of its worst case."""
    worst_case_status: str
    """Whether that worst case is proved."""


class CauseLoss(Record):
    """What one storm, or all everyday faults, lose in an average year."""

    name: str
    """The storm's name, or `everyday faults`."""
    hazard: str
    """The storm's hazard, or `everyday`."""
    annual_rate: float
    """How many times a year it comes, without the plan."""
    without_plan: Yearly
    """With nothing bought."""
    with_plan: Yearly
    """With the plan."""


class Comparison(Record):
    """The result's plan and the best plan for the worst case, each on both objectives."""

    without_plan: BothObjectives
    """With nothing bought."""
    with_plan: BothObjectives
    """With the result's plan."""
    with_worst_case_plan: BothObjectives
    """With `worst_case_plan`."""
    worst_case_plan: Plan
    """The plan within the same budget that has the least worst case. It only hardens and builds."""
    has_partial_measures: bool
    """Whether the result's plan has a measure that leaves some risk. Its worst case counts every
    measure as hardening that never fails, and so flatters it.
    """


class Damage(Record):
    """What fails."""

    lines: list[str]
    """The ids of the failed lines."""
    generators: list[str]
    """The ids of the failed generators."""


class Dropped(Record):
    """What the plan for a smaller budget has, and that for a larger budget has not."""

    budget: float
    """The smaller budget."""
    projects: list[str]
    """The names of the projects."""
    cost: float
    """What they cost together."""


class Economics(Record):
    """Whether the money saved repays a cost. The cost falls today, and each saving at its year's
    end.
    """

    discount_rate: float
    """The study's, as a share."""
    years: float
    """For how many years the savings are counted."""
    benefit: float
    """The money saved over those years, discounted to today."""
    net_present_value: float
    """`benefit` less the cost."""
    benefit_cost_ratio: float | None
    """`benefit` over the cost. Absent if the cost is 0."""


class Estimate(Record):
    """A figure from a sample, and its 95 % confidence interval."""

    value: float
    """The sample's figure."""
    low: float
    """The interval's lower end."""
    high: float
    """The interval's upper end."""


class FailedFeeder(Record):
    """A feeder that could not be read or solved."""

    name: str
    """Its name, or its file if that could not be read."""
    file: str
    """Its study file, as that was given."""
    message: str
    """What went wrong, with one line for each fault."""
    bad_input: bool
    """Whether the fault is in its files."""


class Impact(Record):
    """What one damage costs the customers, averaged over the study's scenarios.

    For a worst case, that damage is the one with the largest weighted shed. These are the
    figures of that one event, never those of a year or of an average storm.
    """

    energy_kwh: float
    """The kWh not served, without weights."""
    customers_affected: float | None
    """Each bus's customers times the largest share of its load that it loses in any period.
    Absent if no bus has `customers`.
    """
    customer_minutes: float | None
    """Customer minutes interrupted. Absent if no bus has `customers`."""
    money: float | None
    """`energy_kwh` times the value of lost load. Absent without one."""


class Indices(Record):
    """What utilities report for a year."""

    saifi: float | None
    """Interruptions for each customer. Absent without `customers`."""
    saidi_hours: float | None
    """Hours without supply for each customer. Absent without `customers`."""
    energy_kwh: float
    """The kWh not served."""


class Island(Record):
    """One connected part of the damaged network."""

    kind: str
    """What gives it voltage."""
    buses: list[str]
    """The ids of its buses. The first is the source, or the bus that was nearest to it."""
    generators: list[str]
    """The ids of its working generators, but for those of 0 kW that cannot form a grid."""
    storage: list[str]
    """The ids of its storage units."""
    demand: float
    """Its part of the study's demand."""
    shed: float
    """Its part of the objective."""


class Iteration(Record):
    """Both bounds at one moment of a search."""

    lower_bound: float
    """As in `Solution`."""
    upper_bound: float
    """As in `Solution`."""
    seconds: float
    """The time since the start."""


class Outcomes(Record):
    """What the drawn storms do under one plan."""

    mean_failures: float
    """How many lines and generators fail in a storm, on average."""
    shed: Statistics
    """Weighted kWh."""
    energy_kwh: Statistics
    """The kWh not served, without weights."""
    customer_minutes: Statistics | None
    """Absent if no bus has `customers`."""
    money: Statistics | None
    """`energy_kwh` times the value of lost load. Absent without one."""


class Outlay(Record):
    """Money, and the shed that it can be held to."""

    cost: float
    """What is spent."""
    shed: float
    """The shed that goes with it."""


class OwnOptimum(Record):
    """The best plan for one budget, taken alone."""

    plan: Plan
    """What it hardens and builds."""
    objective: float
    """Its objective, as in `Solution`."""
    lower_bound: float
    """No plan within the budget does better."""


class Plan(Record):
    """What a plan hardens and builds."""

    lines: list[str]
    """The ids of the lines that it hardens."""
    generators: list[str]
    """The ids of the generators that it hardens."""
    built: list[str]
    """The ids of the candidates that it builds."""
    measures: dict[str, str]
    """The measure of each line and generator, by its id. Empty for the worst-case objective."""
    cost: float
    """Its total cost."""
    projects: list[Project]
    """The same items, grouped as they are bought."""
    routes: list[Route]
    """Its hardened lines, joined into connected work, outwards from the source."""


class PowerFlow(Record):
    """A balanced AC power flow. Its figures are absent if it did not converge."""

    converged: bool
    """Whether a solution was found."""
    min_voltage: float | None
    """In per unit, among the buses that a source reaches."""
    min_voltage_bus: str | None
    """Where that is."""
    max_voltage: float | None
    """In per unit."""
    max_voltage_bus: str | None
    """Where that is."""
    losses_kw: float | None
    """In lines and transformers."""
    source_kw: float | None
    """What the sources give."""


class ProgrammeYear(Record):
    """One year of a programme."""

    year: int
    """Its number, from 1."""
    budget: float
    """The money that this year brings."""
    budget_so_far: float
    """The budgets up to this year, added up. Money that is not spent is carried over."""
    projects: list[Project]
    """The projects that are done in this year."""
    cost: float
    """What they cost."""
    plan: Plan
    """All that is built by the end of this year."""
    status: str
    """Whether both this plan and `own_optimum` are proved."""
    objective: float
    """The objective of this plan, as in `Solution`."""
    lower_bound: float
    """No part of the next year's plan within `budget_so_far` does better. In the last year, no
    plan.
    """
    upper_bound: float
    """This plan does no worse."""
    own_optimum: OwnOptimum
    """The best plan for `budget_so_far`, if no later year had to be thought of."""
    gives_up: float
    """`objective` less that of `own_optimum`, or 0 if that is negative."""
    gives_up_at_most: float
    """Proved: no plan within `budget_so_far` beats this one by more."""


class Project(Record):
    """Items that are bought together: a section, one line or generator, or one candidate."""

    name: str
    """The section's name, or the item's id."""
    items: list[str]
    """The ids of its items."""
    cost: float
    """Its cost."""
    if_dropped: IfDropped | None
    """The worst case without it. Absent if that was not asked for, or time ran out before it."""
    measure: str | None
    """Its measure, or `build` for a candidate. Absent for the worst-case objective."""
    length_km: float | None
    """The length of its lines. Absent unless it has lines and each has a length."""
    saved: Yearly | None
    """How much more a year would lose if the plan lacked it. These need not add up to the plan's
    saving. Absent for the worst-case objective, if not asked for, or if time ran out.
    """
    economics: Economics | None
    """Whether that saving repays its cost."""


class RankedItem(Record):
    """One row of a `Ranking`."""

    rank: int
    """Its place, from 1."""
    id: str
    """Its id."""
    kind: str
    """Whether it is a line or a generator."""
    importance: float
    """Its importance, by the ranking's measure."""
    shed: float
    """The shed when it alone fails."""
    cost: float
    """Its own cost of hardening, even if it is part of a section or is excluded."""


class Reliability(Record):
    """The indices of everyday faults alone, without weights."""

    without_plan: Indices
    """With nothing bought."""
    with_plan: Indices
    """With the plan."""


class ReturnLoss(Record):
    """The loss that a single storm exceeds once in so many years, on average."""

    years: float
    """The return period."""
    without_plan: Yearly
    """With nothing bought. Each figure is ranked on its own, and is that of one storm."""
    with_plan: Yearly
    """The same with the plan."""


class Route(Record):
    """Connected work under one measure. What is behind it is so in the normal state of the
    switches.
    """

    start: str
    """The id of the bus at its end towards the source."""
    ends: list[str]
    """The ids of the buses at its far ends, the furthest first."""
    lines: list[str]
    """The ids of its lines, each after those between it and the source."""
    projects: list[str]
    """The names of the projects that it joins."""
    measure: str | None
    """Its measure. Absent for the worst-case objective."""
    length_km: float | None
    """Its length. Absent unless each of its lines has one."""
    cost: float
    """The cost of its projects."""
    load_kw: float
    """The nominal load that is fed through any of its lines."""
    customers: float | None
    """The customers of that load. Absent if no bus has `customers`."""
    critical_loads: list[str]
    """The ids of the critical loads in it, the most weighted kW first."""


class Statistics(Record):
    """How one figure varies from storm to storm."""

    mean: Estimate
    """The mean."""
    p95: Estimate
    """The 95th percentile."""
    cvar95: Estimate
    """The 95 % conditional value at risk: the mean of the worst 5 % of storms."""


class Storm(Record):
    """The worst that one named storm can do."""

    name: str
    """The storm's name."""
    zones: list[str] | None
    """Where it strikes. Absent for everywhere."""
    line_failures: int
    """How many lines it could break."""
    generator_failures: int
    """How many generators it could break."""
    with_plan: Assessment | None
    """Its worst case under the plan. Absent if that was not asked for, or time ran out before
    it.
    """
    without_plan: Assessment | None
    """Its worst case if nothing is hardened. Absent likewise."""


class Switching(Record):
    """The fewest operations that bring a damage's shed to its least. Lines are opened first."""

    close: list[str]
    """The ids of the ties that are closed."""
    open: list[str]
    """The ids of the lines that are opened, besides those that isolate a fault."""


class Target(Record):
    """A target for the worst case, and whether a plan can meet it."""

    shed: float
    """The most that the worst case may shed."""
    reachable: bool | None
    """True if the result's plan meets it, false if no plan does, absent if time ran out first."""
    cost_lower_bound: float
    """No plan that costs less meets it."""


class Units(Record):
    """How the text and the page give money and length. The JSON always has km."""

    currency: str | None
    """The sign or the code of the currency, if the study names one."""
    miles: bool
    """Whether lengths are shown in miles."""


class WorstShed(Record):
    """Where a worst case lies."""

    objective: float
    """The shed of the worst damage found."""
    upper_bound: float
    """No damage sheds more."""


class Yearly(Record):
    """What is lost, or saved, in an average year."""

    shed: float
    """Weighted kWh, as in the objective."""
    energy_kwh: float
    """The kWh not served, without weights."""
    customer_minutes: float | None
    """Customer minutes interrupted. Absent if no bus has `customers`."""
    money: float | None
    """`energy_kwh` times the value of lost load. Absent without one."""


class YearlyLoss(Record):
    """The losses of storms and everyday faults together, without the plan and with it."""

    without_plan: Yearly
    """With nothing bought."""
    with_plan: Yearly
    """With the plan."""
    saved: Yearly
    """The first less the second."""
    causes: list[CauseLoss]
    """The parts that add up to these: each storm, then everyday faults if there are any."""
    return_periods: list[ReturnLoss]
    """The loss of one storm that is exceeded once in 10, 50 and 100 years. It may come from a
    sample. Empty without storms, if that was not asked for, or if time ran out.
    """
    return_curve: list[ReturnLoss]
    """The same for rising periods from 1 to 1,000 years, for a chart."""


class AcCheck(AcFigures):
    """The dispatch of a result's worst case, run through an AC power flow."""

    concerns: list[str]
    """Where the result leans on the linear model, each in a sentence. Empty if it does nowhere."""
    islands: list[AcIsland]
    """Each island that has voltage."""


class AcIsland(AcFigures):
    """One island's part of an `AcCheck`."""

    bus: str
    """The first of its buses."""


class Assessment(WorstShed):
    """The worst case of a plan or a storm other than the one that was asked about."""

    status: str
    """Whether `objective` is proved to be within the gap of the worst."""
    worst_case: Damage
    """The worst damage found."""
    worst_case_impact: Impact
    """What that damage costs the customers."""


class CurvePoint(WorstShed):
    """One feeder at one budget."""

    budget: float
    """The most that a plan could cost."""
    cost: float
    """What the best plan found costs."""
    lower_bound: float
    """No plan within `budget` does better."""


class Feeder(WorstShed):
    """One feeder's part of a portfolio."""

    name: str
    """Its name, which no other feeder has."""
    file: str
    """Its study file, as that was given."""
    plan: Plan
    """What it buys. The plan's cost is its share of the budget."""
    worst_case: Damage
    """The worst damage found among those that the plan allows."""
    demand: float
    """The shed if all its load were lost."""
    without_plan: WorstShed
    """With nothing hardened."""
    curve: list[CurvePoint]
    """The budgets that it was solved for, in rising order."""
    report: str | None
    """The path of its report from the summary page, if reports were written."""
    warnings: list[str]
    """What a user should know about its input."""


class Baseline(Assessment):
    """The worst case, or the expected loss, with nothing hardened."""

    shed_fraction: float
    """`objective` over the demand."""
    switching: Switching | None
    """How the operator answers that damage. Absent in a study without switching."""
    dark_buses: list[str]
    """The ids of the buses that its faults take out with them, up to the nearest switches."""
    worst_case_impact: Impact | None  # type: ignore[assignment]
    """What that damage costs the customers. Absent if time ran out, and in an old result."""
    islands: list[Island]
    """What that damage leaves, largest shed first."""


class IfDropped(Assessment):
    """Why a project is in the plan: the worst case of the plan without it."""

    rise: float
    """How far this worst case is above the plan's `objective`."""


class RankedPlan(Assessment):
    """What the same budget buys by ranking projects on single-outage shed for each unit of cost."""

    plan: Plan
    """What it hardens."""


class WithoutSwitching(Assessment):
    """What switching is worth: the plan and the worst case of the same study with no switch
    operated.
    """

    plan: Plan
    """The best plan found for that study. For a given plan, it is that plan without its ties."""
    if_switched: Assessment | None
    """The worst case of that plan once the operator does switch. Absent for a given plan, and if
    time ran out before it.
    """
