"""The package's own command, a bundled study, and small feeders to make portfolios of."""

import json
import random
import subprocess
import sys

import pytest

import gridharden


@pytest.fixture(scope="session")
def command():
    """Runs `gridharden` through the package, and returns the finished process."""

    def run(*arguments):
        line = [sys.executable, "-m", "gridharden", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, text=True, timeout=120, check=False)

    return run


@pytest.fixture(scope="session")
def printed(command):
    return lambda *arguments: json.loads(command(*arguments, "--json").stdout)


@pytest.fixture(scope="session")
def path(tmp_path_factory, command):
    folder = tmp_path_factory.mktemp("example")
    assert command("example", "ieee33", folder).returncode == 0
    return folder / "paper.toml"


@pytest.fixture(scope="session")
def study(path):
    return gridharden.Study.load(path)


@pytest.fixture(scope="session")
def feeder():
    def make(seed, size):
        dice = random.Random(seed)
        buses = [{"id": 0, "kv": 11, "source": True}]
        buses += [{"id": bus, "kv": 11, "p_kw": dice.randint(1, 99)} for bus in range(1, size)]
        lines = [
            {"id": f"L{bus}", "from": dice.randrange(max(0, bus - 3), bus), "to": bus}
            | {"cost": dice.uniform(0.5, 2)}
            for bus in range(1, size)
        ]
        return gridharden.Study.from_tables(
            buses, lines, name=f"feeder {seed}", line_failures=1 + seed % 2, budget=0
        )

    return make


@pytest.fixture(scope="session")
def tied():
    """s - a - b - c, with a tie from c back to s, one switch, and a generator to build at c."""

    def make(**operation):
        loads = {"a": 40, "b": 60, "c": 300}
        buses = [{"id": "s", "kv": 11, "source": True}]
        buses += [{"id": bus, "kv": 11, "p_kw": kw} for bus, kw in loads.items()]
        lines = [
            {"id": "sa", "from": "s", "to": "a", "cost": 5},
            {"id": "ab", "from": "a", "to": "b", "cost": 5},
            {"id": "bc", "from": "b", "to": "c", "cost": 5, "switch": True},
            {"id": "tie", "from": "c", "to": "s", "cost": 5, "closed": False, "p_max_kw": 200},
        ]
        generators = [{"id": "G", "bus": "c", "p_max_kw": 120, "candidate": True, "cost": 1}]
        settings = {"name": "tied", "line_failures": 1, "budget": 0, "operation": operation}
        return gridharden.Study.from_tables(buses, lines, generators=generators, **settings)

    return make
