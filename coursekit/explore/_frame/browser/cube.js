// Points in the unit cube, drawn without perspective so that parallel planes stay parallel.
// A view is a rotation matrix. Its rows are the screen's right, its up, and the way to the viewer.

const WIDTH = 800;
const HEIGHT = 600;
const FOOT = 44; // pixels under the cube, for the numbers of the planes
const DRAG = 300; // pixels that the mouse moves to turn the cube by one radian
const SWING_MS = 900;

const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
const transposed = (m) => [0, 1, 2].map((j) => m.map((row) => row[j]));
const product = (a, b) => a.map((row) => transposed(b).map((column) => dot(row, column)));

// Rodrigues' formula: the rotation by an angle about an axis.
function rotation(axis, angle) {
  const length = Math.hypot(...axis) || 1;
  const [x, y, z] = axis.map((value) => value / length);
  const c = Math.cos(angle), s = Math.sin(angle), t = 1 - c;
  return [
    [c + t * x * x, t * x * y - s * z, t * x * z + s * y],
    [t * x * y + s * z, c + t * y * y, t * y * z - s * x],
    [t * x * z - s * y, t * y * z + s * x, c + t * z * z],
  ];
}

// The axis and the angle of the one turn that takes a view to another.
function turnBetween(from, to) {
  const r = product(to, transposed(from));
  const axis = [r[2][1] - r[1][2], r[0][2] - r[2][0], r[1][0] - r[0][1]];
  return [axis, Math.atan2(Math.hypot(...axis), r[0][0] + r[1][1] + r[2][2] - 1)];
}

// The length that the cube covers along one direction of the screen, if its side is 1.
const extent = (direction) => direction.reduce((sum, x) => sum + Math.abs(x), 0);

// Returns a camera: a view, with the scale and the centre at which the cube fills the canvas.
// The argument edgeOn goes from 0 to 1 during a swing. At 0 the scale is limited, so that the cube
// keeps nearly the same size while it is dragged.
function cameraFor(view, edgeOn) {
  const height = HEIGHT - edgeOn * FOOT, least = 1.45 * (1 - edgeOn);
  const scale = Math.min((WIDTH - 36) / extent(view[0]), (height - 12) / Math.max(extent(view[1]), least));
  return { view, scale, centre: [WIDTH / 2, height / 2] };
}

// Takes a point measured from the centre of the cube.
function onScreen({ view, scale, centre }, point) {
  return [centre[0] + scale * dot(view[0], point), centre[1] - scale * dot(view[1], point)];
}

function drawPoints(pen, camera, points, colour) {
  const size = Math.min(7, Math.max(1.6, 190 / Math.sqrt(points.length / 3)));
  pen.fillStyle = colour;
  for (let i = 0; i < points.length; i += 3) {
    const [x, y] = onScreen(camera, [points[i] - 0.5, points[i + 1] - 0.5, points[i + 2] - 0.5]);
    pen.fillRect(x - size / 2, y - size / 2, size, size);
  }
}

function drawCube(pen, camera) {
  pen.strokeStyle = "#777";
  pen.beginPath();
  for (const axis of [0, 1, 2]) {
    for (const others of [[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]]) {
      const end = (value) => [...others.slice(0, axis), value, ...others.slice(axis)];
      pen.moveTo(...onScreen(camera, end(-0.5)));
      pen.lineTo(...onScreen(camera, end(0.5)));
    }
  }
  pen.stroke();
}

function label(pen, text, x, y) {
  pen.save();
  Object.assign(pen, { font: "22px sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { fillStyle: "black", strokeStyle: "white", lineWidth: 5, lineJoin: "round" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
  pen.restore();
}

function drawAxisNames(pen, camera, names) {
  const places = [[0.1, -0.62, -0.56], [0.62, 0.1, -0.56], [-0.6, -0.6, 0]];
  names.forEach((name, i) => label(pen, name, ...onScreen(camera, places[i])));
}

// Every plane gets a tick. Only those in scene.numbered get a number, so that the numbers fit.
function drawPlaneNumbers(pen, { view, scale, centre }, scene) {
  const bottom = centre[1] + (scale / 2) * extent(view[1]);
  pen.fillStyle = "black";
  scene.planes.forEach((position, i) => {
    const x = centre[0] + scale * position, isNumbered = scene.numbered.includes(i + 1);
    pen.fillRect(x - 0.75, bottom + 4, 1.5, isNumbered ? 13 : 6);
    if (isNumbered) label(pen, String(i + 1), x, bottom + 32);
  });
}

function describe(scene) {
  const count = scene.planeCount;
  const planes = `${count.toLocaleString("en")} plane${count === 1 ? "" : "s"}`;
  return `Edge-on: the points in view lie on ${planes}${scene.planes.length ? "." : ", too many to number."}`;
}

function buildPage(el) {
  const frame = add(el, "div", { className: "coursekit-cloud" });
  const bar = add(frame, "div", {}, "display: flex; flex-wrap: wrap; gap: 6px; align-items: center; margin: 4px 2px");
  const button = (textContent) => add(bar, "button", { textContent, className: "jupyter-button" }, "height: 32px");
  const edgeOn = button("Edge-on"), reset = button("Reset view");
  const status = add(bar, "div", { role: "status" }, "color: var(--jp-ui-font-color1)");
  const canvas = add(frame, "canvas", { tabIndex: 0, role: "img", ariaLabel: "Points in a cube" },
    `display: block; width: ${WIDTH}px; max-width: 100%; object-fit: contain; cursor: grab; touch-action: none`);
  // Keeps JupyterLab from taking the arrow keys to move between cells.
  canvas.dataset.lmSuppressShortcuts = "true";
  canvas.dataset.width = WIDTH; // for saving.js
  return { canvas, edgeOn, reset, status };
}

async function render(el, follow) {
  const { canvas, edgeOn, reset, status } = buildPage(el);
  const pen = canvas.getContext("2d");
  let points, scene, view, pointer, frameRequest;
  let wantsEdgeOn = false;
  let closeness = 0; // 1 when the cube is edge-on, and 0 when it has been turned away

  function paint(settled = true) {
    const ratio = window.devicePixelRatio || 1;
    Object.assign(canvas, { width: WIDTH * ratio, height: HEIGHT * ratio });
    pen.scale(ratio, ratio);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    const camera = cameraFor(view, closeness), isEdgeOn = wantsEdgeOn && settled;
    drawPoints(pen, camera, points, scene.colour);
    drawCube(pen, camera);
    if (isEdgeOn) drawPlaneNumbers(pen, camera, scene);
    else drawAxisNames(pen, camera, scene.names);
    status.textContent = isEdgeOn ? describe(scene) : "Drag the cube to turn it, or click it and use the arrow keys.";
  }

  // Only the newest request is kept, so a fast mouse never queues up frames.
  function nextFrame(work) {
    cancelAnimationFrame(frameRequest);
    frameRequest = requestAnimationFrame(work);
  }

  function swingTo(target) {
    const from = view, [axis, angle] = turnBetween(from, target), start = performance.now();
    const closenessBefore = closeness;
    const step = () => {
      const done = angle < 1e-6 ? 1 : Math.min(1, (performance.now() - start) / SWING_MS);
      view = done < 1 ? product(rotation(axis, angle * done * (2 - done)), from) : target;
      closeness = closenessBefore + done * (Number(wantsEdgeOn) - closenessBefore);
      paint(done === 1);
      if (done < 1) nextFrame(step);
    };
    nextFrame(step);
  }

  function turn(right, down) {
    if (!view) return;
    wantsEdgeOn = false;
    const angle = Math.hypot(right, down) / DRAG;
    view = product(rotation([down, right, 0], angle), view);
    closeness = Math.max(0, closeness - angle); // so that the size does not jump
    nextFrame(() => paint());
  }

  function load(newPoints, newScene) {
    [points, scene] = [newPoints, newScene];
    if (!view && scene.opensEdgeOn) [view, wantsEdgeOn, closeness] = [scene.edgeOn, true, 1];
    view ??= scene.home;
    edgeOn.style.display = scene.edgeOn ? "" : "none";
    if (wantsEdgeOn) swingTo(scene.edgeOn);
    else nextFrame(() => paint());
  }

  canvas.onpointerdown = (event) => {
    pointer = event;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!pointer) return;
    turn(event.clientX - pointer.clientX, event.clientY - pointer.clientY);
    pointer = event;
  };
  canvas.onlostpointercapture = () => (pointer = null);
  canvas.onkeydown = (event) => {
    const move = { ArrowLeft: [-6, 0], ArrowRight: [6, 0], ArrowUp: [0, -6], ArrowDown: [0, 6] }[event.key];
    if (!move) return;
    event.preventDefault();
    turn(...move);
  };
  edgeOn.onclick = () => {
    wantsEdgeOn = true;
    swingTo(scene.edgeOn);
  };
  reset.onclick = () => {
    wantsEdgeOn = false;
    swingTo(scene.home);
  };

  const stopFollowing = await follow(load);
  return () => {
    stopFollowing();
    cancelAnimationFrame(frameRequest);
  };
}
