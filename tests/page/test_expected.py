"""The pages of expected loss and of a simulation, used as a reader uses them."""

import csv
import json
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

STUDY = "tests/page/risk.toml"
RUNS = [
    ["solve", STUDY],
    ["assess", STUDY],
    ["sweep", STUDY, "--budget", "0,200000,900000"],
    ["simulate", STUDY, "--harden", "shore=underground", "--samples", "2000"],
]


def result(folder):
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def number(text):
    return float(text.lstrip("≥ $").replace(",", ""))


def details(page, line):
    page.get_by_label("Find by id").fill(line)
    page.keyboard.press("Enter")
    return page.locator("#details")


def test_the_page_leads_with_the_loss_the_ratio_and_the_net_present_value(report, tmp_path):
    page = report("solve", STUDY)
    solved = result(tmp_path)
    labels = ["Yearly loss before†", "Yearly loss after†", "Benefit-cost ratio†"]
    expect(page.locator(".lead dt")).to_have_text([*labels, "Net present value†", "Cost", "Status"])
    before, after, ratio, *_ = page.locator(".lead .value").all_inner_texts()
    assert number(before) == round(solved["yearly"]["without_plan"]["money"])
    assert number(after) == round(solved["yearly"]["with_plan"]["money"])
    assert number(ratio) == round(solved["economics"]["benefit_cost_ratio"], 2)
    page.locator(".lead .example").first.click()
    keys = page.locator("#examples-0 code")
    expect(keys).to_have_text([assumption["key"] for assumption in solved["assumptions"]])
    expect(keys.first).to_be_in_viewport()


def test_the_table_and_the_csv_give_the_same_projects(report, tmp_path):
    page = report("solve", STUDY)
    shown = [row.locator("td").all_inner_texts() for row in page.locator(".works tbody tr").all()]
    written = rows(tmp_path / "projects.csv")
    assert len(shown) == len(written) == len(result(tmp_path)["plan"]["projects"]) > 1
    for (name, measure, length, cost, _, minutes, money, ratio), row in zip(
        shown, written, strict=True
    ):
        assert (name, measure) == (row["project"].removeprefix("'"), row["measure"])
        assert length == f"{row['length_km']}\u00a0km"
        keys = ["cost", "customer_minutes_saved", "money_saved"]
        expected = pytest.approx([float(row[key]) for key in keys], abs=0.51)
        assert [number(cell) for cell in [cost, minutes, money]] == expected
        assert number(ratio) == pytest.approx(float(row["benefit_cost_ratio"]), abs=0.01)


def test_each_line_has_the_colour_of_its_measure_over_the_chosen_hazard(report, tmp_path):
    page = report("solve", STUDY)
    measures = result(tmp_path)["plan"]["measures"]
    colours = {"underground": "#1160c4", "<b>poles": "#00794f"}
    assert set(measures.values()) == set(colours)
    # A third of the way along a line, clear of its name and of the pattern in its middle.
    drawn = """([id, colour]) => {
        const data = JSON.parse(document.getElementById("data").textContent);
        const [a, b] = data.items.find((item) => item[0] === id)[1].map((bus) => data.buses[bus]);
        const point = new DOMPoint((2 * a[1] + b[1]) / 3, (2 * a[2] + b[2]) / 3);
        const paths = document.querySelectorAll(`.world .wire[stroke="${colour}"] path`);
        return [...paths].some((path) => path.isPointInStroke(point));
    }"""
    for line in ["=1+1", "</script>", "shore", "race", "lane"]:
        found = [name for name, colour in colours.items() if page.evaluate(drawn, [line, colour])]
        assert found == ([measures[line]] if line in measures else [])

    legend = page.locator(".legend[data-hazard]:visible li")
    expect(legend).to_have_text(["</option>Hurricane, wind intensity", "46", "48", "52"])
    expect(details(page, "shore")).to_contain_text("wind intensity: 52")
    expect(page.locator("#details")).to_contain_text(f"Measure: {measures['shore']}")
    page.get_by_label("Hazard").select_option(label="+Flood")
    expect(legend).to_have_text(["+Flood, faults for each km", "0.4"])
    expect(page.locator("#hazards > :visible path")).to_have_count(1)
    page.get_by_label("Hazard").select_option(label="No hazard")
    expect(page.locator("[data-hazard]:visible")).to_have_count(0)


def test_both_plans_stand_side_by_side_on_both_objectives(report, tmp_path):
    page = report("solve", STUDY)
    both = result(tmp_path)["comparison"]
    plans = [both[key] for key in ["without_plan", "with_plan", "with_worst_case_plan"]]
    cells = [number(text) for text in page.locator(".both td").all_inner_texts()]
    expected = [plan[key] for key in ["expected", "worst_case"] for plan in plans]
    assert cells[:6] == pytest.approx(expected, abs=0.051)
    for chart in ["The loss against the return period", "The yearly loss against the cost"]:
        expect(page.get_by_role("img", name=chart)).to_be_visible()


def test_choosing_a_budget_shows_its_plan_over_the_same_hazard(report, tmp_path):
    page = report(*RUNS[2])
    for chooser, index in [("#curve", 1), ("#points", 0), ("#points", 2)]:
        page.locator(f"{chooser} [data-choose='{index}']").click()
        names = {project["name"] for project in result(tmp_path)[index]["plan"]["projects"]}
        assert set(page.locator(".works:visible tbody button").all_inner_texts()) == names
        expect(page.locator("#map figure:visible #hazards")).to_be_visible()


def test_a_simulation_shows_its_intervals(report, tmp_path):
    page = report(*RUNS[3])
    avoided = result(tmp_path)["mean_shed_avoided"]
    expect(page.locator(".lead")).to_contain_text(
        f"{avoided['low']:,.1f} to {avoided['high']:,.1f}"
    )
    expect(details(page, "shore")).to_contain_text("Measure: underground")
    expect(page.locator("#examples-0 code")).to_have_text(["fragility"])
    assert "proved" not in page.locator("main").inner_text().lower()


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run[0])
def test_names_stay_text_and_the_page_fits_a_phone_and_paper(report, tmp_path, run):
    page = report(*run, width=360)
    expect(page.locator("h1")).to_have_text("</title>Coast {{ 1 + 1 }}")
    assert page.locator("script").count() == 2
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for path in tmp_path.glob("*.svg"):
        ElementTree.parse(path)
    cells = {cell for path in tmp_path.glob("*.csv") for row in rows(path) for cell in row.values()}
    assert not any(cell.startswith(("=", "+")) for cell in cells)
    page.emulate_media(media="print")
    expect(page.locator("#map figure:visible")).to_have_count(1)
    expect(page.locator(".legend:visible")).to_have_count(2)
    expect(page.get_by_label("Hazard")).to_be_hidden()
