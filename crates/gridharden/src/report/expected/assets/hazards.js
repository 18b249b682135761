// The hazard under the map, and what to say of a line on a page that shows no one damage.

const hazards = document.getElementById("hazards");
const hazardMenu = document.getElementById("hazard");

// The page has the hazards once, and each plan of a sweep has a map of its own.
function followPlan() {
  const world = inspector.viewport.svg.querySelector(".world");
  if (hazards.parentNode !== world) world.insertBefore(hazards, world.querySelector(":scope > :not(.zone)"));
}

function showHazard() {
  for (const part of all("[data-hazard]")) part.toggleAttribute("hidden", part.dataset.hazard !== hazardMenu.value);
}

// The cells of the row of the project that `thing` is part of, each with its heading.
function projectFacts(thing) {
  const row = document.querySelector(`[data-plan="${state.plan}"] .works tr[data-items~="${thing.index}"]`);
  if (!row) return undefined;
  const headings = row.closest("table").tHead.rows[0].cells;
  const cells = [...row.cells].filter((cell) => cell.colSpan === 1 && cell.textContent.trim());
  return cells.map((cell) => `${headings[cell.cellIndex].textContent}: ${cell.textContent.trim()}`);
}

inspector.describe = (thing, shown) => {
  if (thing.kind === "Bus") return describe(thing, shown);
  const hazard = data.hazards[hazardMenu?.value];
  return [
    `${thing.kind} ${thing.id}`,
    thing.bus ? `At bus ${thing.bus.id}` : `From ${thing.from.id} to ${thing.to.id}`,
    thing.open && "Normally open",
    hazard && thing.kind === "Line" && `${hazard.title}: ${hazard.values[thing.index]}`,
    ...(projectFacts(thing) ?? [STATE[thing.state] ?? "Not in the plan"]),
  ].filter(Boolean);
};

document.addEventListener("click", followPlan);
if (hazardMenu) {
  hazardMenu.onchange = showHazard;
  // A browser may bring back an earlier choice with the page.
  addEventListener("pageshow", showHazard);
}
