// The recorded run, and what it has at any time.

function unpack(text, Numbers) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Numbers(bytes.buffer);
}

// How many of the sorted times are at or before 'time'.
function countUpTo(times, time) {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Level {
  constructor(packed) {
    this.times = unpack(packed.times, Float64Array);
    this.values = unpack(packed.values, Float64Array);
    this.most = this.values.reduce((most, value) => Math.max(most, value), 0);
  }

  at(time) {
    return this.values[countUpTo(this.times, time) - 1] ?? 0;
  }
}

const VISITS_IN_BLOCK = 64;
const NONE = -1;

// A visit is a number, in the order of arrival, into columns. What never happened did so at Infinity.
class Run {
  constructor(data) {
    this.from = data.from;
    this.to = data.to;
    this.parts = data.parts.map((part, number) => ({
      ...part,
      number,
      levels: Object.fromEntries(Object.entries(part.levels).map(([name, packed]) => [name, new Level(packed)])),
      visits: 0,
    }));
    const visits = data.visits;
    const times = (text) => unpack(text, Float64Array).map((time) => (Number.isNaN(time) ? Infinity : time));
    this.part = unpack(visits.part, Uint32Array);
    this.client = unpack(visits.client, Uint32Array);
    this.units = unpack(visits.units, Uint8Array);
    this.outcome = Array.from(unpack(visits.outcome, Uint8Array), (number) => visits.outcomes[number]);
    this.arrived = times(visits.arrived);
    this.started = times(visits.started);
    this.left = times(visits.left);
    this.breaks = new Map(Object.entries(visits.breaks).map(([visit, text]) => [Number(visit), times(text)]));
    this.names = visits.names;
    this.count = this.part.length;
    for (const part of this.part) this.parts[part].visits++;
    this.linkJourneys();
    this.indexBlocks();
  }

  linkJourneys() {
    this.previous = new Int32Array(this.count).fill(NONE);
    this.next = new Int32Array(this.count).fill(NONE);
    const latest = new Int32Array(this.names.length).fill(NONE);
    for (let visit = 0; visit < this.count; visit++) {
      const last = latest[this.client[visit]];
      const before = (this.previous[visit] = last === NONE ? NONE : this.sourceOf(visit, last));
      // A station's load stays in it, whatever pool the station uses meanwhile.
      const isAside = this.kindOf(before) === "station" && this.kindOf(visit) === "pool";
      if (isAside || this.outcome[visit] === "went elsewhere") continue;
      if (before !== NONE) this.next[before] = visit;
      latest[this.client[visit]] = visit;
    }
  }

  kindOf(visit) {
    return this.parts[this.part[visit]]?.kind;
  }

  // The visit that it comes from, given its client's last.
  sourceOf(visit, last) {
    const waitsInBoth = Math.min(this.started[last], this.left[last]) > this.arrived[visit];
    if (waitsInBoth && this.kindOf(last) === "pool") return this.previous[last];
    // What is put in a store goes on from there without the one who brought it.
    const fetches = this.outcome[visit] === "got" || this.kindOf(visit) === "station";
    const hasDelivered = this.outcome[last] === "put" || this.kindOf(last) === "station";
    return fetches && hasDelivered ? NONE : last;
  }

  // When its client has left, and has got to the next part.
  overAt(visit) {
    return this.next[visit] === NONE ? this.left[visit] : Math.max(this.left[visit], this.arrived[this.next[visit]]);
  }

  // A block whose visits are all over need not be looked at.
  indexBlocks() {
    this.blockEnds = new Float64Array(Math.ceil(this.count / VISITS_IN_BLOCK));
    for (let visit = 0; visit < this.count; visit++) {
      const block = Math.floor(visit / VISITS_IN_BLOCK);
      this.blockEnds[block] = Math.max(this.blockEnds[block], this.overAt(visit));
    }
  }

  isWaiting(visit, time) {
    if (time < this.started[visit]) return true;
    return this.breaks.has(visit) && countUpTo(this.breaks.get(visit), time) % 2 === 1;
  }

  // Once all that happens at that time has: for each part, who waits and who is served, and then who is between two.
  at(time) {
    const parts = this.parts.map(() => ({ waiting: [], served: [] }));
    const travelling = [];
    const arrivals = countUpTo(this.arrived, time);
    for (let first = 0; first < arrivals; first += VISITS_IN_BLOCK) {
      if (this.blockEnds[first / VISITS_IN_BLOCK] <= time) continue;
      for (let visit = first; visit < Math.min(first + VISITS_IN_BLOCK, arrivals); visit++) {
        if (time < this.left[visit]) {
          const part = parts[this.part[visit]];
          (this.isWaiting(visit, time) ? part.waiting : part.served).push(visit);
        } else if (time < this.overAt(visit)) {
          travelling.push(visit);
        }
      }
    }
    return { time, parts, travelling, arrivals };
  }
}

function shortNumber(value) {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(5)));
}

// The greatest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no more than 'value'.
function roundNumber(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((([5, 2].find((factor) => factor * power <= value) ?? 1) * power).toPrecision(1));
}
