"""From DataFrames and pandapower to a study, and from results back to them."""

import json
import pickle
from pathlib import Path

import matplotlib
import pandapower
import pandas
import pytest

import gridharden
from gridharden import Study

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("ignore::gridharden.StudyWarning")


def network(names):
    """A chain whose indices are not positions. Line 40 is parallel to 30, and 50 leads nowhere."""
    net = pandapower.create_empty_network()
    for bus in [9, 7, 5, 3, 1]:
        pandapower.create_bus(net, 11, index=bus, in_service=bus != 1)
    pandapower.create_ext_grid(net, 9)
    for bus in [7, 5, 3]:
        pandapower.create_load(net, bus, p_mw=bus / 100)
    ends = {20: (9, 7), 30: (7, 5), 40: (7, 5), 10: (5, 3), 50: (3, 1)}
    for (index, buses), name in zip(ends.items(), names, strict=True):
        pandapower.create_line(net, *buses, 1, "48-AL1/8-ST1A 10.0", name=name, index=index)
    return net


def test_the_tables_of_a_study_make_the_same_study(study):
    def made(own):
        tables = {"generators": own.generators, "storage": own.storage}
        return Study.from_tables(own.buses, own.lines, **tables, line_failures=2, budget=2)

    assert (len(study.buses), study.lines.loc["L1-2", "to"]) == (33, "2")
    copy = made(study)
    for table in ["buses", "lines", "generators", "storage"]:
        pandas.testing.assert_frame_equal(getattr(copy, table), getattr(study, table))
    assert made(copy).digest == copy.digest


def test_a_study_is_inspected_as_its_file_is(study, path):
    assert gridharden.inspect(pickle.loads(pickle.dumps(study))) == gridharden.inspect(path)


@pytest.mark.parametrize(
    "names",
    [
        [None] * 5,
        ["trunk", " a ", "b", "Süd", "c"],
        ["same", "SAME", "", "a, b", "x"],
        ["line 10", 7, 2.5, None, "y" * 300],
    ],
)
def test_lines_are_amended_and_results_come_back_by_pandapower_index(names):
    net, costs = network(names), {20: 1, 30: 1, 40: 1, 10: 7}
    frame = pandas.DataFrame({"cost": costs})
    rows = [{"id": index, "cost": cost} for index, cost in costs.items()]
    studies = [
        Study.from_pandapower(net, lines=lines, line_failures=1, budget=3)
        for lines in [frame, frame.reset_index(names="id"), rows]
    ]
    assert len({study.digest for study in studies}) == 1
    assert list(studies[0].lines["cost"]) == [1, 2, 7]
    result = gridharden.solve(studies[0])
    lines, buses = result.by_line(net), result.by_bus(net)
    assert list(net.line[lines["hardened"]].index) == [20, 30, 40]
    assert list(net.line[lines["failed"]].index) == [10]
    assert list(net.line[lines["failed_without_plan"]].index) == [20]
    assert buses["lost_share"].dropna().to_dict() == {9: 0, 7: 0, 5: 0, 3: 1}
    assert buses.loc[7, "lost_share_without_plan"] == 1


def test_numbers_that_are_names_stay_names_unless_the_index_says_otherwise():
    net, frame = network(["10", "a", "b", "20", "c"]), pandas.DataFrame({"cost": {10: 9}})
    with pytest.warns(gridharden.StudyWarning, match="taken as the lines' names"):
        assert Study.from_pandapower(net, lines=frame).lines.loc["10", "cost"] == 9
    assert Study.from_pandapower(net, lines=frame.rename_axis("line")).lines.loc["20", "cost"] == 9
    with pytest.raises(gridharden.InputError, match='"99" is not in'):
        Study.from_pandapower(net, lines=[{"id": 99, "cost": 1}])


def test_the_frames_and_the_plot_show_the_result(study):
    result = gridharden.solve(study, budget=2)
    lines, buses = result.by_line(), result.by_bus()
    assert list(lines.index[lines["hardened"]]) == result.plan.lines
    assert list(lines.index[lines["failed"]]) == result.worst_case.lines
    for island in result.islands:
        assert set(buses.index[buses["island"] == island.buses[0]]) == set(island.buses)
    drawn = {layer.get_label(): layer for layer in result.plot().collections}
    assert len(drawn["Hardened"].get_segments()) == len(result.plan.lines)
    assert len(drawn["Failed"].get_segments()) == len(result.worst_case.lines)


def test_the_notebook_runs(tmp_path, monkeypatch):
    notebook = json.loads((Path(__file__).parents[2] / "docs/pandapower.ipynb").read_text())
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)  # noqa: S102
    assert names["result"].status == "optimal"
    assert names["net"].line["hardened"].sum() == len(names["result"].plan.lines) > 0
    assert (tmp_path / "plan.html").exists()
