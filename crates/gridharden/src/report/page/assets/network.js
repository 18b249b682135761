// The network as the page knows it: where each thing lies, and what to say of it in one case.
// Every thing has a `kind`, an `id` and a `route` of one to three points.

const data = JSON.parse(document.getElementById("data").textContent);

const buses = data.buses.map(([id, x, y, parent, kw, weight, customers, guessed], index) =>
  ({ kind: "Bus", id, route: [[x, y]], index, parent, kw, weight, customers, guessed }));

const normallyOpen = new Set(data.open);

const items = data.items.map(([id, ends, state, cost, size, section, bend, aliases], index) => {
  const [from, to] = ends.map((end) => buses[end]);
  if (!to) return { kind: "Generator", id, route: from.route, index, bus: from, state, cost, kw: size };
  const route = [...from.route, ...(bend ? [bend] : []), ...to.route];
  return { kind: "Line", id, route, index, from, to, state, cost, km: size, section, aliases, open: normallyOpen.has(index) };
});

const storage = data.storage.map(([id, bus, kw, kwh, state, cost], place) =>
  ({ kind: "Storage", id, route: buses[bus].route, index: items.length + place, bus: buses[bus], state, cost, kw, kwh }));

const lines = items.filter((item) => item.kind === "Line");
const units = [...items.slice(lines.length), ...storage];
const things = [...items, ...storage, ...buses];

const lengths = lines.map(({ route }) => distance(route[0], route.at(-1))).filter(Boolean).sort((a, b) => a - b);
const usualLength = lengths[lengths.length >> 1] ?? 100;

const SUPPLY = {
  fed: "Fed by the source", microgrid: "In a microgrid", dead: "In a dead island", dark: "In a dark block, with a fault",
};
const STATE = { committed: "Already hardened", safe: "Not vulnerable", excluded: "Excluded from hardening" };
const STEP = { isolate: "Opened to isolate a fault", open: "Opened by the operator", close: "Closed by the operator" };

const exists = (thing, shown) => thing.state !== "candidate" || shown.built.includes(thing.index);
const isClosed = (line, shown) => line.open === (line.index in shown.steps);

// The top bus of each bus's island.
function islandTops(shown) {
  if (shown.islandTops) return shown.islandTops;
  const tops = buses.map(({ index }) => shown.heads[index]);
  for (let bus of buses) {
    const path = [];
    for (; tops[bus.index] === undefined; bus = buses[bus.parent]) path.push(bus.index);
    for (const index of path) tops[index] = tops[bus.index];
  }
  return (shown.islandTops = tops);
}

function island(top, shown) {
  const inside = (bus) => islandTops(shown)[bus.index] === top;
  return [buses[top], ...lines.filter((line) => isClosed(line, shown) && inside(line.from) && inside(line.to))];
}

// Undefined for a bus that loses nothing.
function lostPercent(bus, shown) {
  const dead = ["dead", "dark"].includes(shown.tops[islandTops(shown)[bus.index]]);
  return dead ? 100 : shown.lostPercent[bus.index];
}

const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 1000 ? 3 : 0 });
const length = (km) => (data.units.miles ? `${figure(km / 1.609344)} miles` : `${figure(km)} km`);

function money(value) {
  const currency = data.units.currency ?? "";
  return /\p{L}$/u.test(currency) ? `${figure(value)} ${currency}` : currency + figure(value);
}

// A heading, then short lines of text.
function describe(thing, shown) {
  const supply = shown.tops[islandTops(shown)[(thing.to ?? thing.bus ?? thing).index]];
  const facts = [`${thing.kind} ${thing.id}`];
  const built = exists(thing, shown);
  const candidate = thing.state === "candidate" && `${built ? "Built, at a cost of" : "Not built; it would cost"} ${money(thing.cost)}`;
  if (thing.kind === "Bus") {
    const lost = lostPercent(thing, shown);
    const here = units.filter((unit) => unit.bus === thing && exists(unit, shown)).map((unit) => unit.id);
    facts.push(
      thing.kw ? `${figure(thing.kw)} kW${thing.weight === 1 ? "" : `, weight ${figure(thing.weight)}`}` : "No load",
      thing.customers > 0 && `${figure(thing.customers)} customers`,
      here.length > 0 && `With ${here.join(", ")}`,
      SUPPLY[supply],
      thing.kw > 0 && (lost === undefined ? "Fully served" : `Loses ${figure(lost)} % of its energy`),
      thing.guessed && "It has no coordinates; its place is a guess",
    );
  } else if (thing.kind === "Storage") {
    facts.push(`${figure(thing.kw)} kW, ${figure(thing.kwh)} kWh, at bus ${thing.bus.id}`, candidate, built && SUPPLY[supply]);
  } else {
    const hardened = shown.hardened.includes(thing.index);
    facts.push(
      thing.bus ? `${figure(thing.kw)} kW, at bus ${thing.bus.id}` : `From ${thing.from.id} to ${thing.to.id}`,
      thing.km > 0 && length(thing.km),
      thing.aliases?.length > 0 && `In parallel with ${thing.aliases.join(", ")}`,
      thing.section && `Section ${thing.section}`,
      candidate || (STATE[thing.state] ?? `${hardened ? "Hardened, at a cost of" : "Hardening would cost"} ${money(thing.cost)}`),
      STEP[shown.steps[thing.index]] ?? (thing.open && built && "Open"),
      shown.damage.includes(thing.index) ? "Fails" : built && (thing.bus || isClosed(thing, shown)) && SUPPLY[supply],
    );
  }
  return facts.filter(Boolean);
}

// The things whose ids hold `text`, in any letter case, the closest match first.
function matching(text) {
  const wanted = text.trim().toLowerCase();
  const rank = (id = "") => {
    const at = id.toLowerCase().indexOf(wanted);
    return id === text.trim() ? 0 : at < 0 ? Infinity : id.length - wanted.length + (at > 0 ? 1000 : 1);
  };
  const ranked = things.map((thing) => [Math.min(...[thing.id, ...(thing.aliases ?? [])].map(rank)), thing]);
  return ranked.filter(([value]) => value < Infinity).sort((a, b) => a[0] - b[0]).map(([, thing]) => thing);
}

// The bus within `reach` of `point`, or else the line.
function nearest(point, reach, shown) {
  const closest = (candidates, measure) => {
    let [best, least] = [undefined, reach];
    for (const thing of candidates) {
      const away = measure(thing.route);
      if (away < least) [best, least] = [thing, away];
    }
    return best;
  };
  const toStretch = ([ax, ay], [bx, by]) => {
    const along = ((point[0] - ax) * (bx - ax) + (point[1] - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const share = Math.min(Math.max(along || 0, 0), 1);
    return distance(point, [ax + share * (bx - ax), ay + share * (by - ay)]);
  };
  const drawn = lines.filter((line) => exists(line, shown) && !(data.diagram && line.open && !isClosed(line, shown)));
  return closest(buses, ([at]) => 1.5 * distance(point, at))
    ?? closest(drawn, ([a, b, c]) => Math.min(toStretch(a, b), c ? toStretch(b, c) : Infinity));
}
