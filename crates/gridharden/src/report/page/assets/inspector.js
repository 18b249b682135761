// What the page adds to the drawing: highlights, the details box, and bus names in a close-up.

// A close-up of a large network names its buses once no more than this many are in sight.
const MOST_NAMES = 150;

function svgElement(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

class Inspector {
  // A page may put its own words in the details box.
  describe = describe;
  #chosen = [];
  #timer;
  #layers = {
    chosen: svgElement("path", { class: "chosen" }),
    pointed: svgElement("path", { class: "pointed" }),
    closeUp: svgElement("g", { class: "close-up" }),
  };

  constructor(frame) {
    this.frame = frame;
    this.box = frame.querySelector("#details");
    this.viewport = new Viewport(frame, Math.max(8, 300 / usualLength), this);
    frame.onpointerleave = () => this.#point(undefined);
  }

  // Moves the highlights to the drawing of `shown`, the case that has just been put on show.
  follow(shown) {
    this.shown = shown;
    const world = this.viewport.svg.querySelector(".world");
    const above = [...world.querySelectorAll(".wire")].find((wire) => !wire.matches(".band"));
    for (const layer of [this.#layers.chosen, this.#layers.pointed]) world.insertBefore(layer, above ?? world.firstChild);
    world.insertBefore(this.#layers.closeUp, world.querySelector(":scope > g[transform]"));
    this.moved();
  }

  // Highlights `chosen`, and brings it into sight.
  reveal(chosen) {
    this.#choose(chosen);
    this.frame.scrollIntoView({ block: "nearest" });
    const usualPixels = usualLength * (this.viewport.scale / this.viewport.zoom);
    this.viewport.show(chosen.flatMap((thing) => thing.route), 36 / usualPixels);
  }

  moved() {
    this.#point(undefined);
    clearTimeout(this.#timer);
    if (!data.named) this.#timer = setTimeout(() => this.#nameBuses(), 120);
  }

  pointed(event) {
    this.#point(this.#under(event));
  }

  tapped(event) {
    this.#choose([this.#under(event)].filter(Boolean));
  }

  #under({ clientX, clientY, pointerType }) {
    const id = document.elementFromPoint(clientX, clientY)?.closest("[data-id]")?.dataset;
    const unit = id && things.find((thing) => thing.id === id.id && thing.kind === id.kind);
    const reach = (pointerType === "touch" ? 20 : 11) / this.viewport.scale;
    return unit ?? nearest(this.viewport.toDrawing({ clientX, clientY }), reach, this.shown);
  }

  #choose(chosen) {
    this.#chosen = chosen;
    trace(this.#layers.chosen, chosen);
    this.#point(undefined);
  }

  // Shows the details of `pointed`, or else of the one thing that is chosen.
  #point(pointed) {
    trace(this.#layers.pointed, pointed ? [pointed] : []);
    const thing = pointed ?? (this.#chosen.length === 1 ? this.#chosen[0] : undefined);
    const corners = thing?.route.map(this.viewport.toWindow) ?? [];
    const [x, y] = [0, 1].map((i) => (corners.at(0)?.[i] + corners.at(-1)?.[i]) / 2);
    const canvas = this.viewport.svg.getBoundingClientRect();
    const inSight = x >= canvas.left && x <= canvas.right && y >= canvas.top && y <= canvas.bottom;
    this.box.hidden = !(pointed || inSight);
    if (this.box.hidden) return;
    const row = (textContent) => Object.assign(document.createElement("div"), { textContent });
    this.box.replaceChildren(...this.describe(thing, this.shown).map(row));
    const { offsetWidth: width, offsetHeight: height } = this.box;
    const frame = this.frame.getBoundingClientRect();
    const within = (value, low, high) => Math.max(low, Math.min(value, high));
    const top = y + 22 + height < frame.bottom ? y + 22 : y - 22 - height;
    this.box.style.left = `${within(x + 16, frame.left + 4, frame.right - width - 4) - frame.left}px`;
    this.box.style.top = `${within(top, frame.top, frame.bottom - height) - frame.top}px`;
  }

  #nameBuses() {
    const { toWindow, svg, zoom } = this.viewport;
    const { left, right, top, bottom } = svg.getBoundingClientRect();
    const seen = buses
      .map((bus) => [bus, toWindow(bus.route[0])])
      .filter(([, [x, y]]) => x > left && x < right && y > top && y < bottom);
    this.#layers.closeUp.replaceChildren();
    if (zoom === 1 || seen.length > MOST_NAMES) return;
    const taken = [...svg.querySelectorAll(".pin")].map((pin) => pin.getBoundingClientRect());
    taken.push(...seen.map(([, [x, y]]) => new DOMRect(x - 3, y - 3, 6, 6)));
    for (const [bus, [x, y]] of seen) {
      const room = new DOMRect(x + 5, y - 16, 6.6 * bus.id.length, 12);
      const dot = svgElement("circle", { r: 3, class: lostPercent(bus, this.shown) === undefined ? "" : "shedding" });
      const pin = svgElement("g", { class: "pin" }, dot);
      if (!taken.some((box) => box.left < room.right && room.left < box.right && box.top < room.bottom && room.top < box.bottom)) {
        taken.push(room);
        pin.append(svgElement("text", { x: 5, y: -6 }, bus.id));
      }
      this.#layers.closeUp.append(svgElement("g", { transform: `translate(${bus.route[0]})` }, pin));
    }
  }
}

function trace(path, traced) {
  path.setAttribute("d", traced.map(({ route }) => `M${route.join("L")}h0`).join(""));
}
