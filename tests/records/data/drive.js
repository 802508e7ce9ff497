// Added to a replay page: works its controls as a user would, and leaves what it saw in the page, in JSON.
{
  const element = (id) => document.getElementById(id);
  const dots = (title, state) =>
    [...document.querySelectorAll(`circle.${state}[opacity="1.00"]`)].filter((dot) => dot.dataset.part === title);

  const look = () => ({
    time: player.time,
    clock: element("clock").textContent,
    parts: Object.fromEntries([...document.querySelectorAll("g.part")].map((part) => [part.dataset.title, {
      x: part.transform.baseVal[0].matrix.e,
      label: part.querySelector(".line-label").textContent,
      dots: dots(part.dataset.title, "waiting").length,
      seats: part.querySelectorAll(".seat.taken").length,
    }])),
  });

  const slider = element("slider");
  const slideTo = (time) => {
    slider.value = time;
    slider.dispatchEvent(new Event("input"));
    return look();
  };

  // The frames come from here, so that nothing depends on how fast the machine is.
  let nextFrame = null;
  let now = 0;
  window.requestAnimationFrame = (callback) => (nextFrame = callback);
  performance.now = () => now;
  const frame = () => {
    const callback = nextFrame;
    nextFrame = null;
    callback?.((now += 125));
  };

  const seen = { opened: look(), slid: [], played: [] };
  const [from, to] = [Number(slider.min), Number(slider.max)];
  // Back and forth. Many of these are the times of events.
  for (let step = 0; step <= 200; step++) seen.slid.push(slideTo(from + ((to - from) * ((step * 77) % 201)) / 200));

  slideTo(from);
  element("speed").value = 2;
  element("speed").dispatchEvent(new Event("change"));
  element("play").click();
  const places = new Map();
  seen.moves = 0;
  for (let count = 0; count < 160; count++) {
    frame();
    seen.played.push(look());
    for (const dot of document.querySelectorAll("circle")) {
      if (places.has(dot) && places.get(dot) !== dot.getAttribute("cx")) seen.moves++;
      places.set(dot, dot.getAttribute("cx"));
    }
  }
  element("play").click();
  for (let count = 0; count < 20; count++) frame();
  seen.paused = look();
  seen.is_at_rest = nextFrame === null;
  seen.charts = document.querySelectorAll("figure canvas").length;
  seen.images = document.images.length;
  document.body.textContent = `SEEN${encodeURIComponent(JSON.stringify(seen))}SEEN`;
}
