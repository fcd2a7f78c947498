// Shows one slide at a time, on a stage of 1280×720 that is scaled to the window.

const slides = [...document.querySelectorAll(".slide")];
const HIDDEN = "[data-kinds~=fragment]:not(.shown)";
const PICTURES = "img, canvas, video, iframe, .table svg:not(.formula svg)";
// These sizes are in pixels. Pictures shrink before the text does, until their total height is PICTURES_READABLE.
const TYPE_SMALLEST = 10, TYPE_READABLE = 20, PICTURE_TALLEST = 600, PICTURES_READABLE = 300;
const COLUMN_LINES = 24, SLIDE_CHARACTERS = 130;
let current = 0, speaker = null, usesTab = false, serverHasGone = false;

// Returns the largest integer from low to high that fits. If none fits, it returns low.
// Each try lays the slide out again, so we use bisection.
function largestThatFits(low, high, fits) {
  if (fits(high)) return high;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

// Long code or output is set in columns, if its lines are short enough.
function setInColumns(text) {
  const lines = text.textContent.split("\n"), longest = lines.reduce((most, line) => Math.max(most, line.length), 1);
  text.style.columnCount = Math.max(1, Math.min(Math.ceil(lines.length / COLUMN_LINES), Math.floor(SLIDE_CHARACTERS / (longest + 3))));
}

// Chooses the largest type that leaves the pictures readable. The pictures then fill the rest.
function fitContent(slide) {
  const content = slide.firstElementChild;
  content.querySelectorAll("pre").forEach(setInColumns);
  const count = [...content.querySelectorAll(PICTURES)].filter((picture) => picture.getClientRects().length).length;
  const fits = (type, picture) => {
    content.style.fontSize = `${type}px`;
    content.style.setProperty("--picture", `${picture}px`);
    return content.scrollHeight <= content.clientHeight && content.scrollWidth <= content.clientWidth;
  };
  const smallest = (type) => Math.round((PICTURES_READABLE / (count || 1)) * Math.min(type / TYPE_READABLE, 1) ** 2);
  slide.classList.remove("crowded");
  slide.classList.toggle("crowded", !fits(TYPE_READABLE, smallest(TYPE_READABLE)));
  const type = largestThatFits(TYPE_SMALLEST, count ? 30 : 34, (size) => fits(size, smallest(size)));
  const picture = largestThatFits(smallest(type), PICTURE_TALLEST, (height) => !count || fits(type, height));
  slide.classList.toggle("too-full", !fits(type, picture));
}

function fit() {
  document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
  fitContent(slides[current]);
}

function show(index) {
  current = Math.min(Math.max(index, 0), slides.length - 1);
  slides.forEach((slide, i) => slide.classList.toggle("current", i === current));
  document.getElementById("place").textContent = `${current + 1} / ${slides.length}`;
  history.replaceState(null, "", `${location.pathname}#${current + 1}`); // without the token, for the room
  fit();
  tellSpeaker();
}

function move(step) {
  const hidden = slides[current].querySelector(HIDDEN);
  if (step > 0 && hidden) hidden.classList.add("shown");
  else show(current + step);
}

// The speaker's window asks for this all the time, and so finds the deck again after a reload.
function tellSpeaker() {
  const title = (slide) => slide?.querySelector("h1, h2, h3, h4, h5, h6, .continues")?.textContent ?? "";
  speaker?.postMessage({
    place: `${current + 1} / ${slides.length}`,
    title: title(slides[current]),
    // The formulas in the notes need the outlines of their glyphs, which follow the slides.
    notes: slides[current].querySelector(".notes").innerHTML + (document.querySelector("main + svg")?.outerHTML ?? ""),
    trouble: document.getElementById("trouble").textContent,
    next: title(slides[current + 1]),
  }, "*");
}

function becomeSpeakersWindow(page) {
  const script = page.createElement("script");
  script.textContent = document.getElementById("speaker").textContent;
  page.body.append(script);
}

// The speaker's window has an address of its own, so that it can be reloaded. Without a server
// that address cannot be loaded, so we fill an empty window instead.
function openSpeaker() {
  if (speaker && !speaker.closed && !serverHasGone) return speaker.focus();
  speaker?.close();
  const popup = open(serverHasGone ? "" : "?speaker", "", "popup, width=900, height=640");
  if (!popup) return document.body.classList.add("with-notes");
  if (!serverHasGone) return;
  popup.document.head.append(document.querySelector("style").cloneNode(true));
  becomeSpeakersWindow(popup.document);
}

const on = () => move(1), back = () => move(-1), blank = () => document.body.classList.toggle("blank");
const fullScreen = () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
// Clickers send the page keys or the arrows, and a full stop or B to blank.
const ACTIONS = {
  PageDown: on, ArrowRight: on, ArrowDown: on, " ": on,
  PageUp: back, ArrowLeft: back, ArrowUp: back,
  Home: () => show(0), End: () => show(slides.length - 1),
  b: blank, ".": blank, f: fullScreen, s: openSpeaker,
  n: () => document.body.classList.toggle("with-notes"),
};

// A slider that was dragged keeps the focus, and must not take the clicker's next press. So a
// control gets the keys only if it is a box to type in, or if it was reached with Tab. The cube
// also gets the arrows after a click, as its own advice says.
function belongsToControl({ key, target }) {
  if (key.startsWith("Page")) return false;
  if (target.matches("textarea, input:not([type=range], [type=checkbox]), [contenteditable=true]")) return true;
  if (target.matches(".current .coursekit-cloud canvas")) return key.startsWith("Arrow");
  return usesTab && Boolean(target.closest(".cell, footer"));
}

function obeyKey(event) {
  usesTab ||= event.key === "Tab";
  const action = ACTIONS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || event.ctrlKey || event.altKey || event.metaKey || belongsToControl(event)) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function obeySpeaker(event) {
  if (event.source?.opener !== window) return;
  speaker = event.source;
  if ([on, back, blank].includes(ACTIONS[event.data])) ACTIONS[event.data]();
  tellSpeaker();
}

// After the # comes the number of a slide, or the id of a heading that a link has pointed to.
function followAddress() {
  const place = location.hash.slice(1);
  if (/^\d*$/.test(place)) return show(Number(place) - 1);
  const hasPlace = (slide) => [...slide.querySelectorAll("[id]")].some(({ id }) => [id, encodeURI(id)].includes(place));
  const index = slides.findIndex(hasPlace);
  show(index < 0 ? current : index);
}

function becomeDeck() {
  addEventListener("pointerdown", () => (usesTab = false), true);
  addEventListener("keydown", obeyKey, true);
  addEventListener("message", obeySpeaker);
  addEventListener("hashchange", followAddress);
  for (const name of ["load", "resize", "toggle"]) addEventListener(name, fit, true);
  // A picture has no size until it has loaded. Its event reaches the document, but not the window.
  document.addEventListener("load", ({ target }) => target.matches?.(".current img:not(.widget-image)") && fit(), true);
  document.getElementById("on").onclick = on;
  document.getElementById("back").onclick = back;
  followAddress();
}

function becomeHandout() {
  document.body.classList.add("handout");
  slides.forEach(fitContent);
}

if (location.search === "?speaker") becomeSpeakersWindow(document);
else if (location.search === "?handout") addEventListener("load", becomeHandout);
else becomeDeck();
