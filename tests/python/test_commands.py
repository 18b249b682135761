"""Each function against the command of the same name."""

import json
import pickle
import typing
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import numpy
import pytest

import gridharden
from gridharden.records import Record

SCHEMA = json.loads((Path(__file__).parents[2] / "docs/result.schema.json").read_text())


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(item) for key, item in value.items() if key != "seconds"}
    return [timeless(item) for item in value] if isinstance(value, list) else value


def assert_typed(value):
    """Every key of the JSON is declared for type checkers, and is as the schema says."""
    if hasattr(value, "to_json"):
        jsonschema.validate(json.loads(value.to_json()), SCHEMA)
    if isinstance(value, Record):
        declared = {key for key in typing.get_type_hints(type(value)) if key[0] != "_"}
        given = set(value.to_dict())
        assert given <= declared, type(value)
        assert all(getattr(value, key) is None for key in declared - given), type(value)
        value = [getattr(value, key) for key in declared]
    if isinstance(value, list | gridharden.Sweep):
        for item in value:
            assert_typed(item)


@pytest.mark.parametrize(
    ("name", "keywords", "flags"),
    [
        ("solve", {}, ""),
        (
            "solve",
            {"budget": numpy.int64(2), "line_failures": 2, "generator_failures": 0}
            | {"value_of_lost_load": 3, "gap": 0.01, "threads": 1, "explain": False},
            "--budget 2 --line-failures 2 --generator-failures 0 "
            + "--value-of-lost-load 3 --gap 0.01 --threads 1 --no-explain",
        ),
        ("solve", {"target_shed": "50%"}, "--target-shed 50%"),
        ("assess", {"harden": ["L1-2", "L2-3"]}, "--harden L1-2,L2-3"),
        ("assess", {"damage": "L2-3, L6-7"}, "--damage L2-3,L6-7"),
        ("assess", {"damage": []}, "--damage="),
        ("sweep", {"budget": range(3), "line_failures": 2}, "--budget 0..2 --line-failures 2"),
        ("assess", {"harden": "L1-2", "damage": "L1-2,L6-7"}, "--harden L1-2 --damage L1-2,L6-7"),
        ("programme", {"budget": [1, 2], "line_failures": 2}, "--budget 1,2 --line-failures 2"),
        ("rank", {"importance": "shed"}, "--importance shed"),
    ],
)
def test_a_function_gives_the_json_of_its_command(study, path, printed, name, keywords, flags):
    result = getattr(gridharden, name)(study, **keywords)
    assert timeless(json.loads(result.to_json())) == timeless(printed(name, path, *flags.split()))
    assert_typed(result)
    assert pickle.loads(pickle.dumps(result)) == result
    assert study.name in str(result)


def test_the_known_optimum_and_its_plan_assessed_again(study):
    best = gridharden.solve(study)
    assert (best.status, best.objective) == ("optimal", pytest.approx(3735.75))
    assert gridharden.assess(study, plan=best).objective == pytest.approx(best.objective)
    assert gridharden.assess(study, damage=best.worst_case).objective == best.objective
    with pytest.raises(AttributeError):
        best.objective = 0


def test_simulate_and_inspect(tmp_path, printed):
    path = tmp_path / "study.toml"
    path.write_text("""
        threat = { line_failures = 1, storm = [{ name = "gale" }] }
        hardening.budget = 1
        [network]
        buses = [{ id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 100 }]
        lines = [{ id = 7, from = "s", to = "a", length_km = 1 }]
    """)
    study = gridharden.Study.load(path)
    drawn = gridharden.simulate(study, [7], samples=5000, seed=3, failure_rate_per_km=0.5)
    flags = ["--harden", "7", "--samples", "5000", "--seed", "3", "--failure-rate-per-km", "0.5"]
    assert timeless(drawn.to_dict()) == timeless(printed("simulate", path, *flags))
    means = drawn.to_frame().query("figure == 'shed' and statistic == 'mean'")
    assert list(means["value"]) == [drawn.without_plan.shed.mean.value, 0]
    assert list(drawn.tables()) == ["projects", "storm-statistics", "example-figures"]
    drawn.write_files(tmp_path / "out")
    assert "0.5" in (tmp_path / "out" / "map.svg").read_text(encoding="utf-8").split("each km")[1]
    assert "In 5,000 random storms" in drawn.html()
    assert gridharden.inspect(path).load_kw == 100
    assert_typed([drawn, gridharden.inspect(path), gridharden.solve(study)])
    assert_typed(gridharden.portfolio([study, path], budget=1))


def test_the_schema_refuses_a_result_with_a_wrong_or_missing_key(study):
    result = gridharden.solve(study, budget=1).to_dict()
    for change in [{"status": "fine"}, {"objective": "1"}, {"plan": {"lines": []}}]:
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(result | change, SCHEMA)


def test_dataframes(study):
    best = gridharden.solve(study, budget=2)
    assert list(best.to_frame()["project"]) == [project.name for project in best.plan.projects]
    islands = best.tables()["islands"].query("case == 'with_plan'")
    assert islands["shed"].sum() == pytest.approx(best.objective)
    swept = gridharden.sweep(study, budget=numpy.array([2.0, 0.0]))
    assert list(swept.to_frame()["objective"]) == [swept[0].objective, best.objective]
    ranking = gridharden.rank(study)
    assert list(ranking.to_frame()["id"]) == [item.id for item in ranking.items]


def test_a_pickled_result_writes_its_report_and_draws_its_map(study, tmp_path):
    for result in [gridharden.solve(study, budget=1), gridharden.sweep(study, budget=[0, 1])]:
        result = pickle.loads(pickle.dumps(result))
        result.write_report(tmp_path / "plan.html")
        result.write_files(tmp_path / "files")
        assert (tmp_path / "plan.html").read_text() == result.html()
        assert json.loads((tmp_path / "files/result.json").read_text()) == result._plain()
        assert ElementTree.fromstring(result.map_svg()).tag.endswith("svg")
        assert result.map_svg() in result._repr_html_()


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("solve", {"budget": -1}, "`budget` is -1"),
        ("solve", {"budget": float("nan")}, "`budget` is nan"),
        ("solve", {"budget": "4"}, "`budget` is '4'"),
        ("solve", {"line_failures": 1.5}, "`line_failures` is 1.5; give a whole number"),
        ("solve", {"gap": 2}, "the gap is 2"),
        ("solve", {"threads": 0}, "threads is 0"),
        ("solve", {"method": "fast"}, 'no method "fast"'),
        ("sweep", {"master": "fast"}, 'no master "fast"'),
        ("solve", {"budget": 1, "target_shed": 5}, "only one"),
        ("assess", {"harden": ["L1-22"]}, "did you mean"),
        ("assess", {"harden": [None]}, "a list of ids"),
        ("programme", {"budget": [1, -1]}, "`budget` is -1"),
        ("sweep", {"budget": []}, "at least one"),
    ],
)
def test_a_wrong_argument_is_named(study, name, keywords, message):
    with pytest.raises(gridharden.InputError, match=message):
        getattr(gridharden, name)(study, **keywords)


def test_an_error_has_the_message_of_the_command_line(tmp_path, command):
    path = tmp_path / "study.toml"
    path.write_text("[thret]\nline_failures = 1\n")
    with pytest.raises(gridharden.InputError) as raised:
        gridharden.Study.load(path)
    refused = command("solve", path)
    assert (refused.returncode, refused.stderr) == (2, f"error: {raised.value}\n")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
