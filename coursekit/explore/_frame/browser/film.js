// Plays a film of dots over a still background. The kernel sends it all at once: see film.py.

const FIELDS = 8; // of a dot: from, until, x and y then, x and y at the end, radius, colour

function drawBackground(pen, scene) {
  Object.assign(pen, { fillStyle: "white", strokeStyle: "#777", lineWidth: 1.2 });
  pen.fillRect(0, 0, scene.width, scene.height);
  for (const line of scene.lines) {
    pen.beginPath();
    for (const [x, y] of line) pen.lineTo(x, y);
    pen.stroke();
  }
  Object.assign(pen, { fillStyle: "black", font: "14px sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const [x, y, text] of scene.labels) pen.fillText(text, x, y);
}

function drawDots(pen, scene, dots, time) {
  for (let i = 0; i < dots.length; i += FIELDS) {
    if (time < dots[i] || time >= dots[i + 1]) continue;
    const [from, until, x0, y0, x1, y1, radius, colour] = dots.subarray(i, i + FIELDS);
    if (colour < 0) { // This is not a dot, but a counter whose value is in place of the radius.
      pen.fillStyle = "black";
      pen.fillText(`${radius} ${scene.counters[-colour - 1]}`, x0, y0);
      continue;
    }
    const done = (time - from) / (until - from);
    pen.fillStyle = scene.colours[colour];
    pen.beginPath();
    pen.arc(x0 + done * (x1 - x0), y0 + done * (y1 - y0), radius, 0, 2 * Math.PI);
    pen.fill();
  }
}

async function render(el, follow) {
  const frame = add(el, "div", { className: "coursekit-film" });
  const canvas = add(frame, "canvas", { role: "img", ariaLabel: "An animation" }, "max-width: 100%; cursor: ew-resize; touch-action: none");
  const bar = add(frame, "div", {}, "display: flex; gap: 10px; align-items: center; max-width: 900px");
  const button = add(bar, "button", { className: "jupyter-button" }, "width: 70px; height: 28px; flex: none");
  const slider = add(bar, "input", { type: "range", min: 0, step: "any", ariaLabel: "time" }, "flex: 1; min-width: 0");
  const clock = add(bar, "span", { role: "timer" }, "min-width: 7em; white-space: nowrap; color: var(--jp-ui-font-color1)");
  slider.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the arrow keys
  const pen = canvas.getContext("2d");
  let scene, dots, time, request, pointer, playing = false;

  function show(newTime) {
    time = Math.min(Math.max(newTime, 0), scene.duration * (1 - 1e-6));
    const ratio = window.devicePixelRatio || 1;
    Object.assign(canvas, { width: scene.width * ratio, height: scene.height * ratio });
    pen.scale(ratio, ratio);
    drawBackground(pen, scene);
    drawDots(pen, scene, dots, time);
    slider.value = time;
    const step = 10 ** -scene.decimals;
    const shown = Math.floor((scene.first_time + time) / step) * step;
    clock.textContent = `${scene.unit} ${shown.toFixed(scene.decimals)}`;
    button.textContent = playing ? "Pause" : "Play";
  }

  function play(before) {
    request = requestAnimationFrame((now) => {
      const next = time + (scene.speed * Math.max(0, now - before)) / 1000;
      playing = next < scene.duration;
      show(next);
      if (playing) play(now);
    });
  }

  function load(newDots, newScene) {
    if (scene && scene.first_time !== newScene.first_time) time = 0; // This is another window.
    [dots, scene] = [newDots, newScene];
    canvas.style.width = `${scene.width}px`;
    canvas.dataset.width = scene.width; // for saving.js
    slider.max = scene.duration;
    show(time ?? scene.still);
  }

  button.onclick = () => {
    cancelAnimationFrame(request);
    playing = !playing;
    show(playing && time > 0.999 * scene.duration ? 0 : time);
    if (playing) play(performance.now());
  };
  slider.oninput = () => show(Number(slider.value));
  canvas.onpointerdown = (event) => {
    pointer = event;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!pointer) return;
    show(time + (scene.speed * (event.clientX - pointer.clientX)) / 60);
    pointer = event;
  };
  canvas.onlostpointercapture = () => (pointer = null);

  const stopFollowing = await follow(load);
  return () => {
    stopFollowing();
    cancelAnimationFrame(request);
  };
}
