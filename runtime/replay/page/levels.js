// The levels of each part over time, and all the queues together above the slider.

const PLOT = { left: 40, right: 6, top: 8, bottom: 18 };

function colourOf(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

// A blank canvas with the screen's own pixels.
function penFor(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

// The level's mean over each of 'count' equal stretches of the time.
function meansOf(level, from, to, count) {
  const means = new Float64Array(count);
  const stretch = (to - from) / count;
  let next = countUpTo(level.times, from);
  for (let at = 0; at < count; at++) {
    const end = from + (at + 1) * stretch;
    for (let time = from + at * stretch; ; next++) {
      const until = Math.min(level.times[next] ?? Infinity, end);
      means[at] += ((level.values[next - 1] ?? 0) * (until - time)) / stretch;
      if (!(until < end)) break;
      time = until;
    }
  }
  return means;
}

function drawSteps(pen, values, colour, left, yOf, isFilled = true) {
  pen.beginPath();
  values.forEach((value, at) => {
    pen.lineTo(left + at, yOf(value));
    pen.lineTo(left + at + 1, yOf(value));
  });
  pen.strokeStyle = pen.fillStyle = colourOf(colour);
  pen.lineWidth = 1.25;
  pen.lineJoin = "round";
  pen.stroke();
  if (!isFilled) return;
  pen.lineTo(left + values.length, yOf(0));
  pen.lineTo(left, yOf(0));
  pen.globalAlpha = 0.14;
  pen.fill();
  pen.globalAlpha = 1;
}

function drawOverview(canvas, run) {
  const { pen, width, height } = penFor(canvas);
  const total = new Float64Array(width);
  for (const { levels } of run.to > run.from ? run.parts : []) {
    if (levels.queue) meansOf(levels.queue, run.from, run.to, width).forEach((mean, at) => (total[at] += mean));
  }
  const most = Math.max(...total) || 1;
  drawSteps(pen, total, "waiting", 0, (value) => height - 1 - ((height - 2) * value) / most);
}

function addElement(parent, tag, className = "", text = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { className, textContent: text });
}

class Chart {
  // 'seek' is given the time that is clicked.
  constructor(parent, part, seek) {
    const figure = addElement(parent, "figure");
    const legend = addElement(addElement(figure, "figcaption", "", part.title), "p", "legend");
    const isShown = ([name, level]) => name !== "down" || level.most > 0;
    this.curves = Object.entries(part.levels).filter(isShown).map(([name, level]) => {
      const colour = LEVEL_COLOURS[name] ?? "served";
      return { name, level, colour, label: addElement(legend, "span", colour) };
    });
    const frame = addElement(figure, "div", "chart");
    this.canvas = addElement(frame, "canvas");
    this.cursor = addElement(frame, "div", "cursor");
    this.canvas.onclick = (click) => seek(this.timeAt(click.offsetX));
  }

  timeAt(x) {
    return this.from + ((x - PLOT.left) / this.across) * (this.to - this.from);
  }

  xOf(time) {
    return PLOT.left + (this.across * (time - this.from)) / (this.to - this.from);
  }

  draw(from, to) {
    const { pen, width, height } = penFor(this.canvas);
    Object.assign(this, { from, to, across: Math.max(1, width - PLOT.left - PLOT.right) });
    const means = this.curves.map(({ level }) => meansOf(level, from, to, this.across));
    const most = Math.max(0, ...means.map((values) => Math.max(...values))) || 1;
    const rise = Math.max(roundNumber(most / 1.5), most >= 0.999 ? 1 : 0);
    const yOf = (value) => height - PLOT.bottom - ((height - PLOT.bottom - PLOT.top) * value) / most;
    pen.font = "11px system-ui, sans-serif";
    pen.textAlign = "right";
    for (let value = 0; value <= most * 1.001; value += rise) {
      pen.fillStyle = colourOf("rule");
      pen.fillRect(PLOT.left, Math.round(yOf(value)), this.across, 1);
      pen.fillStyle = colourOf("soft");
      pen.fillText(shortNumber(value), PLOT.left - 6, yOf(value) + 4, PLOT.left - 6);
    }
    pen.textAlign = "center";
    const step = roundNumber((to - from) / 3);
    for (let tick = 0; tick < 10; tick++) {
      const time = (Math.ceil(from / step) + tick) * step;
      if (this.xOf(time) < width - 16) pen.fillText(Number(time.toPrecision(12)), this.xOf(time), height - 3);
    }
    this.curves.forEach(({ name, colour }, at) => drawSteps(pen, means[at], colour, PLOT.left, yOf, name !== "units"));
  }

  show(time) {
    this.cursor.style.transform = `translateX(${this.xOf(time)}px)`;
    for (const { name, level, label } of this.curves) setText(label, `${name} ${shortNumber(level.at(time))}`);
  }
}
