# `make generate` writes this file from the Rust types. Do not edit it.
"""The keys of whole results, to which `results` adds methods."""

from __future__ import annotations

from gridharden import records


class SolutionKeys(records.Record):
    """A plan, its worst case and the bounds that prove it. All sheds are expected, weighted kWh.

    If `objective_kind` is `expected`, the objective and its bounds are weighted kWh a year,
    no one damage is shown, and `worst_case`, `islands` and `storms` are empty.
    """

    format: int
    """The version of this format."""
    study: str
    """The study's name."""
    units: records.Units
    """How the study wants money and length to be shown."""
    question: str
    """Which question was asked."""
    status: str
    """Whether the bounds met."""
    method: str
    """The method's name, as given to `--method`."""
    budget: float
    """The most that a plan could cost."""
    line_failures: int
    """How many lines could fail."""
    generator_failures: int
    """How many generators could fail."""
    objective_kind: str
    """What `objective` and its bounds measure."""
    objective: float
    """The shed of `worst_case`, or the plan's expected shed in a year."""
    objective_interval: list[float] | None
    """The two ends of the 95 % interval of `objective`. Absent if a proof makes it needless."""
    lower_bound: float
    """No plan within the budget does better. For a given plan: its worst case is at least this."""
    upper_bound: float
    """No damage that the plan allows sheds more; or the plan's expected shed is at most this."""
    demand: float
    """The shed if all load were lost."""
    shed_fraction: float
    """`objective` over `demand`, or 0 without demand."""
    plan: records.Plan
    """What is hardened."""
    worst_case: records.Damage
    """The worst damage found among those that the plan allows."""
    switching: records.Switching | None
    """How the operator answers that damage. Absent in a study without switching."""
    dark_buses: list[str]
    """The ids of the buses that its faults take out with them, up to the nearest switches."""
    worst_case_impact: records.Impact | None
    """What that damage costs the customers. Absent if time ran out, and in an old result."""
    value_of_lost_load: float | None
    """The money that one kWh not served is counted as, if the study gives it."""
    islands: list[records.Island]
    """What that damage leaves, largest shed first."""
    ac_check: records.AcCheck | None
    """That damage's dispatch under the AC power flow. Absent if time ran out, and in an old
    result.
    """
    without_plan: records.Baseline | None
    """The worst case if nothing is hardened. For a given damage: what that does without the
    plan, or absent if there is no plan.
    """
    storms: list[records.Storm]
    """The study's named storms, each with its own worst case."""
    ranked_plan: records.RankedPlan | None
    """The plan that ranking buys. Absent unless a best plan was found and explained in time."""
    without_switching: records.WithoutSwitching | None
    """The same question without switching. Absent unless the study switches and was explained in
    time.
    """
    target: records.Target | None
    """The target, if the question was for the cheapest plan that meets one."""
    drops: records.Dropped | None
    """In a sweep: what the plan for the next smaller budget has and this one has not, if
    anything.
    """
    yearly: records.YearlyLoss | None
    """What is lost in an average year. Absent for the worst-case objective."""
    reliability: records.Reliability | None
    """The indices of everyday faults. Absent without any, and for the worst-case objective."""
    economics: records.Economics | None
    """Whether `yearly` repays the plan. It needs `[economics]` and a value of lost load."""
    comparison: records.Comparison | None
    """An expected-loss plan beside the worst-case plan. Absent if the study lets nothing fail in
    the worst case, if that was not asked for, or if time ran out.
    """
    assumptions: list[records.Assumption]
    """The defaults and example figures on which `yearly` rests."""
    seconds: float
    """The wall time from the loaded study to the proved result, without explaining it."""
    iterations: list[records.Iteration]
    """Both bounds as they moved."""
    warnings: list[str]
    """What a user should know about the input and this result."""


class SimulationKeys(records.Record):
    """What random storms lose without a plan and with it. All figures are for one storm, not a
    year.
    """

    format: int
    """The version of this format."""
    study: str
    """The study's name."""
    units: records.Units
    """How the study wants money and length to be shown."""
    storm: str | None
    """The named storm to whose zones the failures were kept, if any."""
    samples: int
    """How many storms were drawn. Fewer than asked for if it was stopped early."""
    seed: int
    """The same seed draws the same storms."""
    demand: float
    """The shed if all load were lost."""
    value_of_lost_load: float | None
    """The money that one kWh not served is counted as, if the study gives it."""
    plan: records.Plan
    """What is hardened."""
    without_plan: records.Outcomes
    """With nothing hardened."""
    with_plan: records.Outcomes
    """With the plan, in the same storms."""
    mean_shed_avoided: records.Estimate
    """How much less the plan sheds on average, from the difference in each storm."""
    assumptions: list[records.Assumption]
    """The defaults and example figures on which it rests."""
    seconds: float
    """The wall time from the loaded study to this result."""
    warnings: list[str]
    """What a user should know about the input and this result."""


class RankingKeys(records.Record):
    """Every line and generator that can fail, by importance. All sheds are expected, weighted
    kWh.
    """

    format: int
    """The version of this format."""
    study: str
    """The study's name."""
    importance: str
    """What the items are ranked by."""
    demand: float
    """The shed if all load were lost."""
    items: list[records.RankedItem]
    """The most important first. Ties go to the larger shed, then to the earlier row of the
    study.
    """
    warnings: list[str]
    """What a user should know about the input and this result."""


class InspectionKeys(records.Record):
    """What was read from a network or a study."""

    format: int
    """The version of this format."""
    name: str
    """The study's or the network's name."""
    read_from: str
    """`MATPOWER`, `OpenDSS`, `pandapower` or `tables`."""
    buses: int
    """How many buses there are."""
    lines: int
    """Closed lines and switches, each counted singly. In a study's own tables, every closed row."""
    single_phase_lines: int
    """Those of `lines` that a network file gives one phase."""
    two_phase_lines: int
    """Those that it gives two."""
    transformers: int
    """Closed transformers and regulators of a network file."""
    reactors: int
    """Closed series reactors, capacitors and impedances of a network file."""
    open_lines: int
    """Branches of any kind that are open or out of service."""
    stubs: int
    """Branches of a network file that are left out, because a bus of theirs is not in use."""
    plain_switches: int
    """Branches, open or closed, with a switch that does not open by itself on a fault."""
    fuses: int
    """Those with a fuse."""
    reclosers: int
    """Those with a recloser."""
    relays: int
    """Those with a breaker that a relay trips."""
    one_ended_switches: int
    """Those of all four kinds whose switch a network file puts at only one end."""
    operable_switches: int
    """Closed branches that the operator may open, in a study with switching."""
    ties: int
    """Open branches that the operator may close, in a study with switching."""
    unrated_ties: int
    """Those of `ties` that have no rating."""
    unused_ties: list[str]
    """The open branches that are not operable."""
    blocks: int | None
    """How many blocks between switches a failed line can darken. Absent unless it is radial."""
    largest_block_lines: int | None
    """The most lines that can fail in one of those blocks."""
    candidates: int
    """Ties, generators and storage that exist only if they are built. No other figure counts
    them.
    """
    vulnerable_lines: int
    """Closed branches that can fail."""
    regulators: int
    """Pairs of buses with a regulator or a tap between them."""
    length_km: float | None
    """The length of the closed lines that have one."""
    sources: int
    """How many buses are sources."""
    load_kw: float
    """The signed sum of the nominal loads."""
    load_kvar: float
    """The same for reactive load."""
    customers: float | None
    """Absent if no bus says."""
    capacitor_kvar: float
    """The sum of all capacitors."""
    generators: int
    """How many generators there are, PV and wind too."""
    generator_kw: float
    """The kW that they are counted on for."""
    storage: int
    """How many storage units there are."""
    storage_kw: float
    """The sum of their kW."""
    located_buses: int
    """How many buses have coordinates."""
    radial: bool
    """Whether there is no loop and no path between two sources. Parallel lines are no loop."""
    loop_lines: list[str]
    """One way to make it radial: the lines to open."""
    unsupplied_buses: int
    """How many buses no source reaches."""
    power_flow: records.PowerFlow
    """Of the intact network at nominal load."""
    warnings: list[str]
    """What was left out or assumed."""


class PortfolioResultKeys(records.Record):
    """One budget shared out over many feeders. Every shed is a sum of their worst cases, or of
    their expected losses in a year.
    """

    format: int
    """The version of this format."""
    status: str
    """Whether the share-out is proved to be the best."""
    budget: float
    """The most that all plans together could cost."""
    cost: float
    """What they do cost."""
    objective_kind: str
    """What `objective` and its bounds measure."""
    objective: float
    """The shed of each feeder's `worst_case`, or its expected shed, added up."""
    objective_interval: list[float] | None
    """The sum of the feeders' 95 % intervals, if the loss of any is an estimate."""
    lower_bound: float
    """No plans for `feeders` that are together within the budget do better."""
    upper_bound: float
    """The worst cases of these plans add up to no more."""
    demand: float
    """The shed if all load were lost."""
    without_plan: records.WorstShed
    """With nothing hardened."""
    feeders: list[records.Feeder]
    """What each feeder gets, in the order given."""
    failed: list[records.FailedFeeder]
    """The feeders that have no part in any of the above."""
    smaller_budgets: list[records.Outlay]
    """Some of what less money buys, by rising cost. These share-outs are not proved to be the
    best.
    """
    points_solved: int
    """How many points of the feeders' curves were solved in this run."""
    points_reused: int
    """How many were taken from an earlier run."""
    seconds: float
    """The wall time, with reading the studies and writing their reports."""


class ProgrammeKeys(records.Record):
    """What to build in each year. Each year's plan contains that of the year before."""

    format: int
    """The version of this format."""
    study: str
    """The study's name."""
    status: str
    """`optimal` if every search was proved: the last plan is then the best for all the money,
    and each earlier plan is the best part of the next. Another order may serve some year
    better.
    """
    plan: records.Plan
    """All that is built by the end."""
    years: list[records.ProgrammeYear]
    """The years, in order."""
    solution: SolutionKeys
    """The whole result for that last plan, as `solve` gives it for all the money."""
    seconds: float
    """The wall time of all searches."""
    warnings: list[str]
    """What a user should know about the input and this result."""
