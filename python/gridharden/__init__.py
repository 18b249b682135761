"""Exact hardening plans for radial power distribution networks.

>>> import gridharden
>>> result = gridharden.solve(gridharden.Study.example("ieee33"), budget=4)
>>> result.status, round(result.objective, 2)
('optimal', 3735.75)
"""

from gridharden._commands import assess, inspect, programme, rank, simulate, solve, sweep
from gridharden._native import VERSION as __version__
from gridharden._portfolio import portfolio
from gridharden._study import Study
from gridharden.errors import (
    ClusterError,
    Error,
    InputError,
    Interrupted,
    OutputError,
    SolverError,
    StudyWarning,
)
from gridharden.results import (
    Inspection,
    PortfolioResult,
    Programme,
    Ranking,
    Simulation,
    Solution,
    Sweep,
)

__all__ = [
    "ClusterError",
    "Error",
    "InputError",
    "Inspection",
    "Interrupted",
    "OutputError",
    "PortfolioResult",
    "Programme",
    "Ranking",
    "Simulation",
    "Solution",
    "SolverError",
    "Study",
    "StudyWarning",
    "Sweep",
    "__version__",
    "assess",
    "inspect",
    "portfolio",
    "programme",
    "rank",
    "simulate",
    "solve",
    "sweep",
]
