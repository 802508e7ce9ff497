// The clock and its controls. "#t=120" after the page's address opens it at that time.

const ARRIVALS_IN_SECOND = 5;
const MOST_GLIDING_IN_SECOND = 100;  // any faster, and a dot would be gone before it got to its place
const SECONDS_IN_CHART = 60;

function byId(id) {
  return document.getElementById(id);
}

class Player {
  constructor(run, layout) {
    this.run = run;
    this.length = run.to - run.from || 1;
    this.time = run.from;
    this.isPlaying = false;
    this.lastFrame = null;  // while none is asked for
    this.crowd = new Crowd(byId("floor"), run, drawFloor(byId("floor"), layout), layout.routes);
    this.charts = layout.nodes.map(({ part }) => new Chart(byId("levels"), part, (time) => this.seek(time)));
    this.offerSpeeds();
    this.listen();
    this.redraw();
    this.seekToAddress();
  }

  // At first, slowly enough to follow one client.
  offerSpeeds() {
    const usual = roundNumber(this.length / Math.max(20, this.run.count / ARRIVALS_IN_SECOND));
    for (let speed = roundNumber(usual / 9); speed <= this.length / 4; speed = roundNumber(speed * 2.6))
      byId("speed").add(new Option(`${speed} a second`, speed, false, speed === usual));
    this.decimals = Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(usual))));
    byId("clock").style.minWidth = `${this.run.to.toFixed(this.decimals).length}ch`;
  }

  listen() {
    Object.assign(byId("slider"), { min: this.run.from, max: this.run.to });
    byId("slider").oninput = () => this.seek(byId("slider").valueAsNumber);
    byId("speed").onchange = () => this.show(false);
    byId("play").onclick = () => this.setPlaying(!this.isPlaying);
    addEventListener("keydown", (key) => {
      if (key.key !== " " || key.target.matches("button, select")) return;
      key.preventDefault();
      this.setPlaying(!this.isPlaying);
    });
    addEventListener("hashchange", () => this.seekToAddress());
    addEventListener("resize", () => this.redraw());
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.redraw();
  }

  get speed() {
    return Number(byId("speed").value);
  }

  redraw() {
    drawOverview(byId("overview"), this.run);
    this.charted = null;
    this.showCharts();
  }

  seekToAddress() {
    this.seek(Number(new URLSearchParams(location.hash.slice(1)).get("t")) || 0);
  }

  seek(time) {
    this.time = Math.min(Math.max(time, this.run.from), this.run.to);
    this.show(true);
    this.crowd.move(0);
  }

  setPlaying(isPlaying) {
    if (isPlaying && this.time === this.run.to) this.seek(this.run.from);
    this.isPlaying = isPlaying;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
    if (this.lastFrame !== null) return;
    this.lastFrame = performance.now();
    requestAnimationFrame((now) => this.frame(now));
  }

  frame(now) {
    // A hidden page gets no frames, and goes on where it was.
    const seconds = Math.min(Math.max(now - this.lastFrame, 0) / 1000, 0.25);
    if (this.isPlaying) {
      this.time = Math.min(this.time + seconds * this.speed, this.run.to);
      this.show((this.speed * this.run.count) / this.length > MOST_GLIDING_IN_SECOND);
      if (this.time === this.run.to) this.setPlaying(false);
    }
    const goesOn = this.crowd.move(seconds) || this.isPlaying;
    this.lastFrame = goesOn ? now : null;
    if (goesOn) requestAnimationFrame((next) => this.frame(next));
  }

  show(isJump) {
    byId("clock").textContent = this.time.toFixed(this.decimals);
    byId("slider").value = this.time;
    this.crowd.show(this.run.at(this.time), isJump);
    this.showCharts();
  }

  // The charts turn a page when the clock gets to their edge.
  showCharts() {
    const width = Math.min(this.length, this.speed * SECONDS_IN_CHART);
    const offset = Math.min(Math.floor((this.time - this.run.from) / width) * width, this.length - width);
    if (this.charted?.offset !== offset || this.charted.width !== width) {
      for (const chart of this.charts) chart.draw(this.run.from + offset, this.run.from + offset + width);
      this.charted = { offset, width };
    }
    for (const chart of this.charts) chart.show(this.time);
  }
}

function start(data) {
  const run = new Run(data);
  document.title = `${data.title}: replay`;
  byId("title").textContent = data.title;
  byId("subtitle").textContent = `${data.subtitle}, ${run.count.toLocaleString("en")} visits`;
  const notes = data.note ? [`${data.note[0].toUpperCase()}${data.note.slice(1)}.`] : [];
  if (run.parts.length > MOST_PARTS) notes.push(`These are the ${MOST_PARTS} busiest of ${run.parts.length} parts.`);
  Object.assign(byId("note"), { textContent: notes.join(" "), hidden: notes.length === 0 });
  if (run.parts.length > 0) return new Player(run, layOut(run));
  for (const id of ["controls", "floor", "key"]) byId(id).remove();
  return null;
}

const player = start(JSON.parse(byId("data").textContent));
