// What stands still: a card for each part, with its line and its seats, and the routes between them.

function addShape(parent, tag, attributes = {}, text = "") {
  const shape = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return shape;
}

// These two spare the browser the work of a change that is none.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

const LEVEL_COLOURS = {
  queue: "waiting", starved: "waiting", stock: "stock", items: "stock", units: "travelling", down: "unserved",
  blocked: "unserved",
};
const LANE = { x: 12, y: 34, width: 136, height: 62 };
const BAY = { x: 158, y: 34, width: 96, height: 62 };

// The largest squares of which the area holds 'count', or the smallest that can be seen.
function gridFor(area, count, sizes) {
  const holds = (size) => Math.floor(area.width / size) * Math.floor(area.height / size);
  const size = sizes.find((tried) => holds(tried) >= count) ?? sizes.at(-1);
  return { size, room: holds(size), rows: Math.floor(area.height / size), columns: Math.floor(area.width / size) };
}

class Card {
  constructor(floor, node) {
    this.node = node;
    this.part = node.part;
    this.group = addShape(floor, "g", { class: "part", transform: `translate(${node.x} ${node.y})` });
    this.group.dataset.title = this.part.title;
    addShape(this.group, "rect", { class: "card", rx: 8, ...CARD });
    const letters = [...this.part.title];
    const shown = letters.length > 28 ? letters.slice(0, 27).join("") + "\u2026" : this.part.title;
    addShape(addShape(this.group, "text", { class: "title", x: 12, y: 23 }, shown), "title", {}, this.part.title);
    if (this.part.kind !== "station") addShape(this.group, "rect", { class: "lane", rx: 6, ...LANE });
    else this.state = addShape(this.group, "text", { x: LANE.x, y: LANE.y + LANE.height / 2 + 6 });
    this.lineLabel = addShape(this.group, "text", { class: "line-label", x: 12, y: 114 });
    this.bayLabel = addShape(this.group, "text", { class: "end", x: CARD.width - 12, y: 114 });
    this.line = gridFor(LANE, this.part.levels.queue?.most ?? 0, [20, 15, 12]);
    this.seats = [];
    if (this.part.kind === "store") this.addTank();
    else this.addSeats();
  }

  addTank() {
    this.stock = this.part.levels.stock ?? this.part.levels.items;
    this.fill = addShape(this.group, "rect", { class: "stock", rx: 2, ...BAY });
    addShape(this.group, "rect", { class: "seat", rx: 2, ...BAY });
  }

  addSeats() {
    const { levels, capacity } = this.part;
    const count = Math.max(levels.units?.most ?? capacity, levels["in use"]?.most ?? 0);
    const grid = (this.bay = gridFor(BAY, count, [30, 20, 15, 12, 8]));
    const rows = Math.ceil(Math.min(count, grid.room) / grid.columns);
    for (let seat = 0; seat < Math.min(count, grid.room); seat++) {
      const x = BAY.x + (seat % grid.columns) * grid.size;
      const y = BAY.y + (BAY.height - rows * grid.size) / 2 + Math.floor(seat / grid.columns) * grid.size;
      const side = grid.size - 3;
      const shape = addShape(this.group, "rect", { x: x + 1.5, y: y + 1.5, width: side, height: side, rx: side / 5 });
      this.seats.push({ shape, visit: NONE, ...this.onFloor(x + grid.size / 2, y + grid.size / 2) });
    }
  }

  onFloor(x, y) {
    return { x: this.node.x + x, y: this.node.y + y };
  }

  entrance() { return this.onFloor(-30, CARD.height / 2); }
  centreOfBay() { return this.onFloor(BAY.x + BAY.width / 2, BAY.y + BAY.height / 2); }
  exit() { return this.onFloor(CARD.width + 30, CARD.height / 2); }

  // The line winds back from the seats.
  placeInLine(place) {
    const { size, rows } = this.line;
    const column = Math.floor(place / rows);
    const row = column % 2 === 0 ? place % rows : rows - 1 - (place % rows);
    const y = LANE.y + LANE.height / 2 + (row - (rows - 1) / 2) * size;
    return this.onFloor(LANE.x + LANE.width - (column + 0.5) * size - 1, y);
  }

  // Whoever has a seat keeps it.
  assignSeats(run, served) {
    const isServed = new Set(served);
    for (const seat of this.seats) if (!isServed.has(seat.visit)) seat.visit = NONE;
    const seated = new Set(this.seats.map((seat) => seat.visit));
    const free = this.seats.filter((seat) => seat.visit === NONE);
    for (const visit of served) {
      if (free.length === 0) break;
      if (!seated.has(visit)) for (const seat of free.splice(0, run.units[visit])) seat.visit = visit;
    }
  }

  showSeats(time) {
    const { levels, capacity } = this.part;
    const units = levels.units?.at(time) ?? capacity;
    const inUse = (levels["in use"] ?? levels.busy)?.at(time) ?? 0;
    let down = levels.down?.at(time) ?? 0;
    let spare = units - inUse - down;
    for (const seat of this.seats) {
      const state = seat.visit !== NONE ? "taken" : spare-- > 0 ? "free" : down-- > 0 ? "down" : "off";
      setAttribute(seat.shape, "class", `seat ${state}`);
    }
    return this.part.kind === "station" ? `loads of ${units}` : `${inUse} of ${units} in use`;
  }

  // A station has no line of its own.
  showState(time) {
    const state = ["blocked", "starved"].find((name) => this.part.levels[name]?.at(time)) ?? "working";
    setText(this.state, state);
    setAttribute(this.state, "class", `state ${LEVEL_COLOURS[state] ?? "served"}`);
  }

  showTank(time) {
    const amount = this.stock?.at(time) ?? 0;
    const height = (BAY.height * amount) / ((this.part.capacity ?? this.stock?.most) || 1);
    setAttribute(this.fill, "y", BAY.y + BAY.height - height);
    setAttribute(this.fill, "height", height);
    const room = this.part.capacity === null ? "" : ` of ${shortNumber(this.part.capacity)}`;
    return `${shortNumber(amount)}${room} held`;
  }

  // Returns where each visit that there is room for belongs.
  show(run, { waiting, served }, time) {
    this.assignSeats(run, served);
    setText(this.bayLabel, this.part.kind === "store" ? this.showTank(time) : this.showSeats(time));
    if (this.state) this.showState(time);
    else setText(this.lineLabel, `${waiting.length} waiting`);
    const spots = new Map();
    waiting.slice(0, this.line.room).forEach((visit, place) => {
      spots.set(visit, { ...this.placeInLine(place), radius: this.line.size * 0.36, state: "waiting" });
    });
    for (const { visit, x, y } of this.seats) {
      if (visit === NONE || spots.has(visit)) continue;
      spots.set(visit, { x, y, radius: this.bay.size * 0.28, state: "served" });
    }
    return spots;
  }
}

// Returns the cards by the numbers of their parts.
function drawFloor(floor, layout) {
  floor.setAttribute("viewBox", `0 0 ${layout.width} ${layout.height}`);
  floor.style.maxWidth = `${layout.width * 1.3}px`;
  const arrow = { id: "arrow", refX: 11, refY: 6, markerWidth: 12, markerHeight: 12, orient: "auto" };
  addShape(addShape(floor, "marker", { ...arrow, markerUnits: "userSpaceOnUse" }), "path", { d: "M0,0 12,6 0,12z" });
  for (const { curve, count } of layout.routes) {
    const [start, ...rest] = curve.map(({ x, y }) => `${x},${y}`);
    const width = 1 + (2.5 * count) / (layout.routes[0].count || 1);
    addShape(floor, "path", { class: "route", d: `M${start}C${rest.join(" ")}`, "stroke-width": width });
  }
  const cards = new Map(layout.nodes.map((node) => [node.part.number, new Card(floor, node)]));
  for (const { curve, count } of layout.routes.filter((route) => route.count > 0)) {
    const { x, y } = pointOn(curve, 0.5);
    addShape(floor, "text", { class: "traffic", x: x - 3, y: y - 7 }, count.toLocaleString("en"));
  }
  return cards;
}
