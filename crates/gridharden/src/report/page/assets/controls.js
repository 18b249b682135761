// The switches, the search and the tables.

const all = (selector) => document.querySelectorAll(selector);
const inspector = new Inspector(document.getElementById("map"));
const stormMenu = document.getElementById("storm");
const state = { plan: data.first, planned: true, storm: null };

// Shows the plan and the view that `state` asks for, or the nearest view that there is.
function show(change) {
  Object.assign(state, change);
  const views = data.views[state.plan];
  const find = (planned, storm) => views.find((view) => view.planned === planned && view.storm === storm);
  const view = find(state.planned, state.storm) ?? find(!state.planned, state.storm) ?? find(state.planned, null) ?? views[0];
  const opposite = find(!view.planned, view.storm);

  for (const part of all("[data-plan]")) part.hidden = +part.dataset.plan !== state.plan;
  for (const part of all("[data-case]")) part.hidden = +part.dataset.case !== view.case;
  for (const point of all("[data-choose]")) point.setAttribute("aria-current", +point.dataset.choose === state.plan);
  for (const button of all("#planned button")) button.setAttribute("aria-pressed", button.value === `${view.planned}`);
  for (const group of all("#planned")) group.hidden = !opposite;
  if (stormMenu) {
    for (const option of stormMenu.options) option.disabled = !views.some(({ storm }) => `${storm ?? ""}` === option.value);
    stormMenu.value = view.storm ?? "";
  }
  // On paper there is no switch, so both sides of it are printed.
  for (const figure of all("#map figure")) figure.classList.toggle("printed", +figure.dataset.case === opposite?.case);
  for (const each of [view, opposite].filter(Boolean)) caption(each);
  inspector.follow(data.cases[view.case]);
}

function caption(view) {
  const storm = view.storm !== null && stormMenu.options[view.storm + 1].text;
  for (const label of all(`[data-case="${view.case}"] .view`)) {
    label.dataset.plain ??= label.textContent;
    label.textContent = [label.dataset.plain, storm, !view.settled && "the worst found"].filter(Boolean).join(", ");
  }
}

// Makes a change that may move `element`, and scrolls so that it stays under the pointer.
function keepingStill(element, change) {
  const before = element.getBoundingClientRect().top;
  change();
  scrollBy(0, element.getBoundingClientRect().top - before);
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const numeric = heading.matches(".number");
  const descending = heading.ariaSort ? heading.ariaSort === "ascending" : numeric;
  const text = (row) => row.cells[heading.cellIndex].textContent.trim();
  const number = (row) => (/^\D*-/.test(text(row)) ? -1 : 1) * parseFloat(text(row).replace(/^\D+|,/g, "")) || 0;
  const words = new Intl.Collator("en", { numeric: true });
  const order = (a, b) => (numeric ? number(a) - number(b) : words.compare(text(a), text(b)));
  for (const row of [...body.rows].sort((a, b) => (descending ? order(b, a) : order(a, b)))) body.append(row);
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
}

for (const heading of all(".sortable thead th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.onclick = () => sortBy(heading);
}

document.addEventListener("click", ({ target }) => {
  const link = target.closest("[data-choose], [data-items], [data-island], [data-storm]");
  const { choose, items: listed, island: top, storm } = link?.dataset ?? {};
  if (choose) keepingStill(link, () => show({ plan: +choose, planned: true }));
  if (storm) show({ storm: +storm });
  if (storm) inspector.frame.scrollIntoView({ block: "nearest" });
  if (listed && link.matches("tr")) show({ planned: true });
  if (listed) inspector.reveal(listed.split(" ").map((index) => things[index]));
  if (top) inspector.reveal(island(+top, inspector.shown));
});

for (const button of all("#planned button")) button.onclick = () => show({ planned: button.value === "true" });
stormMenu?.addEventListener("change", () => show({ storm: stormMenu.value ? +stormMenu.value : null }));

const field = document.querySelector("#search input");

function search() {
  const text = field.value.trim();
  if (!text) return;
  const section = lines.filter((line) => line.section?.toLowerCase() === text.toLowerCase());
  const found = section.length > 0 ? section : matching(text).slice(0, 1);
  if (found.length > 0) return inspector.reveal(found);
  field.setCustomValidity(`Nothing here is called “${text}”.`);
  field.reportValidity();
}

field.oninput = ({ inputType }) => {
  field.setCustomValidity("");
  const found = field.value.trim() ? matching(field.value).slice(0, 8) : [];
  field.list.replaceChildren(...found.map((thing) => new Option(thing.kind, thing.id)));
  // A choice from the list of matches needs no Enter.
  if (inputType === undefined || inputType === "insertReplacementText") search();
};
field.form.onsubmit = (event) => {
  event.preventDefault();
  search();
};

show({});
const opening = document.querySelector('#points [aria-current="true"]');
opening?.closest(".scroll").scrollTo(0, opening.offsetTop - 240);
