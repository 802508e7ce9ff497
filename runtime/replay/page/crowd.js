// What moves: a dot for each visit, which glides to where the run has it.

const GLIDE_SECONDS = 0.1;
const FADE_SECONDS = 0.6;
const MOST_PASSING = 150;
const UNSERVED = new Set(["gave up", "balked", "lost", "preempted"]);

class Crowd {
  constructor(floor, run, cards, routes) {
    this.run = run;
    this.cards = cards;
    this.curves = new Map(routes.map((route) => [`${route.from.part.number} ${route.to.part.number}`, route.curve]));
    this.layer = addShape(floor, "g");
    this.dots = new Map();
    this.leaving = [];
    this.arrivals = 0;
  }

  cardOf(visit) {
    return this.cards.get(this.run.part[visit]);
  }

  addDot(visit, { x, y }) {
    const shape = addShape(this.layer, "circle");
    addShape(shape, "title", {}, this.run.names[this.run.client[visit]]);
    shape.dataset.part = this.run.parts[this.run.part[visit]].title;
    return { shape, x, y, radius: 5, opacity: 1 };
  }

  origin(visit) {
    const before = this.run.previous[visit];
    return this.dots.get(before) ?? this.cardOf(before)?.centreOfBay() ?? this.cardOf(visit).entrance();
  }

  spotsAt(scene) {
    const { run } = this;
    const spots = new Map();
    for (const [number, card] of this.cards) {
      for (const [visit, spot] of card.show(run, scene.parts[number], scene.time)) spots.set(visit, spot);
    }
    for (const visit of scene.travelling.slice(0, MOST_PASSING)) {
      const curve = this.curves.get(`${run.part[visit]} ${run.part[run.next[visit]]}`);
      const share = (scene.time - run.left[visit]) / (run.overAt(visit) - run.left[visit]);
      if (curve) spots.set(visit, { ...pointOn(curve, share), radius: 4, state: "travelling" });
    }
    return spots;
  }

  sendOff(visit, dot) {
    const card = this.cardOf(visit);
    const outcome = this.run.outcome[visit];
    if (UNSERVED.has(outcome)) dot.spot = { x: dot.x, y: card.node.y + CARD.height + 18, state: "unserved" };
    else if (outcome === "put") dot.spot = { ...card.centreOfBay(), state: "stock" };
    else dot.spot = { ...card.exit(), state: outcome === "got" ? "stock" : "served" };
    this.leaving.push(dot);
  }

  // Those who came and went between two pictures are seen to pass.
  showBriefVisits(scene, spots) {
    const { run } = this;
    for (let visit = this.arrivals; visit < scene.arrivals && this.leaving.length < MOST_PASSING; visit++) {
      const card = this.cardOf(visit);
      const outcome = run.outcome[visit];
      if (!card || run.left[visit] > scene.time || spots.has(visit) || outcome === "went elsewhere") continue;
      const start = UNSERVED.has(outcome) ? card.placeInLine(0) : this.origin(visit);
      this.sendOff(visit, this.addDot(visit, outcome === "got" ? card.centreOfBay() : start));
    }
  }

  // After a jump, all are in their places at once.
  show(scene, isJump) {
    const { run } = this;
    const spots = this.spotsAt(scene);
    if (isJump) for (const dot of this.leaving.splice(0)) dot.shape.remove();
    else this.showBriefVisits(scene, spots);
    this.arrivals = scene.arrivals;
    for (const [visit, spot] of spots) {
      if (!this.dots.has(visit)) this.dots.set(visit, this.addDot(visit, this.origin(visit)));
      Object.assign(this.dots.get(visit), { spot }, isJump ? spot : {});
    }
    for (const [visit, dot] of this.dots) {
      if (spots.has(visit)) continue;
      this.dots.delete(visit);
      const isGone = run.left[visit] <= scene.time && run.outcome[visit] !== "went elsewhere";
      const hasGoneOn = spots.has(run.next[visit]) && run.outcome[visit] === "served";
      if (isGone && !isJump && !hasGoneOn && this.leaving.length < MOST_PASSING) this.sendOff(visit, dot);
      else dot.shape.remove();
    }
  }

  // Returns whether any has further to go.
  move(seconds) {
    for (const dot of this.leaving) {
      dot.opacity -= seconds / FADE_SECONDS;
      if (dot.opacity <= 0) dot.shape.remove();
    }
    this.leaving = this.leaving.filter((dot) => dot.opacity > 0);
    const share = 1 - Math.exp(-seconds / GLIDE_SECONDS);
    let isMoving = this.leaving.length > 0;
    for (const dot of [...this.dots.values(), ...this.leaving]) {
      const { x, y, radius = dot.radius, state } = dot.spot;
      const isThere = Math.hypot(x - dot.x, y - dot.y) < 0.2;
      isMoving ||= !isThere;
      dot.x = isThere ? x : dot.x + (x - dot.x) * share;
      dot.y = isThere ? y : dot.y + (y - dot.y) * share;
      dot.radius = radius;
      setAttribute(dot.shape, "cx", dot.x.toFixed(1));
      setAttribute(dot.shape, "cy", dot.y.toFixed(1));
      setAttribute(dot.shape, "r", radius.toFixed(1));
      setAttribute(dot.shape, "class", state);
      setAttribute(dot.shape, "opacity", dot.opacity.toFixed(2));
    }
    return isMoving;
  }
}
