"""Switching, routes and the inputs, as a reader of the report meets them."""

import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect
from test_page import result, search

MILLBROOK = "examples/millbrook/switching.toml"
WIRES = Path(__file__).resolve().parents[3] / "shared/studies/ieee8500/wires.toml"

OVERLAPS = """names => {
  const boxes = names.map(name => [...name.querySelectorAll("text")].at(-1).getBoundingClientRect());
  const meet = (a, b) => a.left + 1 < b.right && b.left + 1 < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
  return boxes.filter((box, at) => boxes.slice(at + 1).some(other => meet(box, other))).length;
}"""  # noqa: E501


def test_the_map_has_the_operators_steps_and_follows_the_tie(report):
    page = report("solve", MILLBROOK)
    steps = page.locator("figure:visible .steps li")
    expect(steps).to_have_text(["Open t4, h1 to isolate the faults", "Close tie"])
    for key in ["Closed tie", "Opened switch", "Dark block", "Zone: flood plain"]:
        expect(page.locator(".legend:visible")).to_contain_text(key)
    details = page.locator("#details")
    steps.get_by_role("button", name="tie").click()
    expect(details).to_contain_text("Closed by the operator")
    for bus, supply in [("hospital", "Fed by the source"), ("mill", "In a dark block")]:
        search(page, bus)
        expect(details).to_contain_text(supply)


def test_critical_loads_are_listed_with_and_without_the_plan(report):
    page = report("solve", MILLBROOK)
    rows = page.locator(".critical tbody tr")
    expect(rows.nth(0).locator("td")).to_have_text(["hospital", "350", "20", "Off", "On"])
    expect(rows.nth(1).locator("td")).to_have_text(["pumps", "240", "10", "Off", "Off"])
    expect(page.locator("#inputs")).to_contain_text("$250,000 a km")


def test_a_sweep_has_the_storm_switch(report, tmp_path):
    page = report("sweep", MILLBROOK, "--budget", "900000,1200000")
    page.locator("#points [data-choose='0']").click()
    page.get_by_label("Storm").select_option(label="flood")
    flood = result(tmp_path)[0]["storms"][0]["with_plan"]["objective"]
    expect(page.locator("figcaption:visible")).to_contain_text(f"flood {flood:,.1f} weighted kWh")


@pytest.mark.parametrize("study", [MILLBROOK, "examples/ieee33/stressed.toml"])
def test_no_names_overlap_and_no_table_overflows(report, study):
    page = report("solve", study)
    names = page.locator("figure:visible .name")
    assert names.count() > 10
    assert names.evaluate_all(OVERLAPS) == 0
    for width in [1280, 800, 390]:
        page.set_viewport_size({"width": width, "height": 900})
        boxes = page.locator("html, .scroll:visible")
        assert boxes.evaluate_all("all => all.every(box => box.scrollWidth <= box.clientWidth)")


@pytest.mark.skipif(not WIRES.exists(), reason="the 8500-node study is not beside the checkout")
def test_a_large_plan_is_one_route_with_its_spans_a_click_away(report, tmp_path):
    page = report("solve", WIRES, "--no-explain")
    lines = result(tmp_path)["plan"]["lines"]
    expect(page.locator(".routes tbody tr")).to_have_count(1)
    expect(page.locator(".projects")).to_be_hidden()
    page.locator("summary").click()
    expect(page.locator(".projects tbody tr:visible")).to_have_count(len(lines))
    with (tmp_path / "routes.csv").open(encoding="utf-8-sig", newline="") as file:
        (route,) = csv.DictReader(file)
    assert sorted(route["lines"].split("; ")) == sorted(lines)
