// Places the parts from left to right, in the order in which clients go through them.

const CARD = { width: 264, height: 124 };
const GAP = { x: 64, y: 36, margin: 40 };
const MOST_COLUMNS = 4;
const MOST_PARTS = 60;

// The busiest routes first. 'from' and 'to' are nodes.
function findRoutes(run, nodes) {
  const byPart = new Map(nodes.map((node) => [node.part.number, node]));
  const routes = new Map();
  const add = (from, to, count, firstVisit) => {
    if (!from || !to || from === to) return;
    const key = from.part.number * run.parts.length + to.part.number;
    if (!routes.has(key)) routes.set(key, { from, to, count: 0, firstVisit });
    routes.get(key).count += count;
  };
  for (let visit = 0; visit < run.count; visit++) {
    if (run.outcome[visit] === "went elsewhere") continue;
    add(byPart.get(run.part[run.previous[visit]]), byPart.get(run.part[visit]), 1, visit);
  }
  // A store with no title tells nothing of what passes through it, so these have no count.
  for (const from of nodes) {
    for (const to of nodes) if (from.part.output && from.part.output === to.part.input) add(from, to, 0, 0);
  }
  return [...routes.values()].sort((a, b) => b.count - a.count).slice(0, 3 * nodes.length);
}

function comesFrom(node, source, seen = new Set()) {
  if (node === source) return true;
  if (seen.has(node)) return false;
  seen.add(node);
  return node.sources.some((earlier) => comesFrom(earlier, source, seen));
}

// A cycle is broken where it was first closed, which is where its clients begin again.
function assignColumns(nodes, routes) {
  const isMain = (route) => route.count === 0 || route.count * 4 >= route.from.part.visits;
  for (const route of [...routes].sort((a, b) => isMain(b) - isMain(a) || a.firstVisit - b.firstVisit)) {
    if (!comesFrom(route.from, route.to)) route.to.sources.push(route.from);
  }
  const columnOf = (node) => (node.column ??= Math.max(-1, ...node.sources.map(columnOf)) + 1);
  const columns = [];
  for (const node of nodes) (columns[columnOf(node)] ??= []).push(node);
  return columns;
}

// A long flow goes on in another band below, as text does. Returns the size of it all.
function placeColumns(columns) {
  const across = Math.ceil(columns.length / Math.ceil(columns.length / MOST_COLUMNS));
  const rowHeight = CARD.height + GAP.y;
  let top = GAP.margin;
  for (let first = 0; first < columns.length; first += across) {
    const band = columns.slice(first, first + across);
    const rows = Math.max(...band.map((column) => column.length));
    band.forEach((column, place) => {
      const pull = (node) => node.sources.reduce((sum, source) => sum + source.y, 0) / (node.sources.length || 1);
      column.sort((a, b) => pull(a) - pull(b)).forEach((node, row) => {
        node.x = GAP.margin + place * (CARD.width + GAP.x);
        node.y = top + (row + (rows - column.length) / 2) * rowHeight;
        node.band = first;
      });
    });
    top += rows * rowHeight + GAP.y;
  }
  return { width: across * (CARD.width + GAP.x) - GAP.x + 2 * GAP.margin, height: top - 2 * GAP.y + GAP.margin };
}

// The four points of a Bezier curve. One that skips a column goes over the top, and one that goes back, underneath.
function curveOf({ from, to }) {
  const point = (node, across, down) => ({ x: node.x + across * CARD.width, y: node.y + down * CARD.height });
  const bent = (start, end, dx, startDy, endDy) =>
    [start, { x: start.x + dx, y: start.y + startDy }, { x: end.x - dx, y: end.y + endDy }, end];
  if (from.band < to.band) return bent(point(from, 0.6, 1), point(to, 0.4, 0), 0, 60, -60);
  if (from.band > to.band) return bent(point(from, 0.6, 0), point(to, 0.4, 1), 0, -60, 60);
  if (to.column === from.column + 1) return bent(point(from, 1, 0.5), point(to, 0, 0.5), GAP.x / 2, 0, 0);
  if (to.column > from.column) return bent(point(from, 0.8, 0), point(to, 0.2, 0), 30, -38, -38);
  return bent(point(from, 0.2, 1), point(to, 0.8, 1), -30, 38, 38);
}

function pointOn(curve, share) {
  const rest = 1 - share;
  const weights = [rest ** 3, 3 * rest ** 2 * share, 3 * rest * share ** 2, share ** 3];
  const along = (axis) => curve.reduce((sum, point, at) => sum + weights[at] * point[axis], 0);
  return { x: along("x"), y: along("y") };
}

function layOut(run) {
  const busiest = [...run.parts].sort((a, b) => b.visits - a.visits).slice(0, MOST_PARTS);
  const nodes = busiest.sort((a, b) => a.number - b.number).map((part) => ({ part, sources: [] }));
  const routes = findRoutes(run, nodes);
  // Parts that share no clients follow the others, side by side.
  const isLinked = (node) => routes.some((route) => route.from === node || route.to === node);
  const columns = assignColumns(nodes.filter(isLinked), routes);
  const size = placeColumns(columns.concat(nodes.filter((node) => !isLinked(node)).map((node) => [node])));
  for (const route of routes) route.curve = curveOf(route);
  return { nodes: nodes.sort((a, b) => a.band - b.band || a.x - b.x || a.y - b.y), routes, ...size };
}
