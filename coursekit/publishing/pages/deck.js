// Shows one slide at a time, on a stage of 1280×720 that is scaled to the window.

const slides = [...document.querySelectorAll(".slide")];
const HIDDEN = "[data-kinds~=fragment]:not(.shown)";
let current = 0, speaker = null, usesTab = false;

function fitType(slide) {
  const content = slide.firstElementChild;
  const fits = (size) => {
    content.style.fontSize = `${size}px`;
    return content.scrollHeight <= content.clientHeight && content.scrollWidth <= content.clientWidth;
  };
  // Everything is sized in ems, so a full slide only needs smaller type.
  // Each try lays the slide out again, so we find the largest size that fits by bisection.
  let low = 10, high = slide.querySelector("figure") ? 30 : 34;
  if (fits(high)) return;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  fits(low);
}

function fit() {
  document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
  fitType(slides[current]);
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
  const title = (slide) => slide?.querySelector("h1, h2, h3")?.textContent ?? "";
  speaker?.postMessage({
    place: `${current + 1} / ${slides.length}`,
    title: title(slides[current]),
    notes: slides[current].querySelector(".notes").innerHTML,
    next: title(slides[current + 1]),
  }, "*");
}

function openSpeaker() {
  if (speaker && !speaker.closed) return speaker.focus();
  const popup = open("", "", "popup, width=900, height=640");
  if (!popup) return document.body.classList.add("with-notes");
  const script = popup.document.createElement("script");
  script.textContent = document.getElementById("speaker").textContent;
  popup.document.body.append(script);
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
// control gets the keys only if it is a box to type in, or if it was reached with Tab.
function belongsToControl(event) {
  if (event.key.startsWith("Page")) return false;
  if (event.target.matches("textarea, input:not([type=range], [type=checkbox]), [contenteditable=true]")) return true;
  return usesTab && Boolean(event.target.closest(".cell, footer"));
}

addEventListener("pointerdown", () => (usesTab = false), true);
addEventListener("keydown", (event) => {
  usesTab ||= event.key === "Tab";
  const action = ACTIONS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  if (!action || event.ctrlKey || event.altKey || event.metaKey || belongsToControl(event)) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}, true);

addEventListener("message", (event) => {
  if (event.source?.opener !== window) return;
  speaker = event.source;
  if ([on, back, blank].includes(ACTIONS[event.data])) ACTIONS[event.data]();
  tellSpeaker();
});

const followAddress = () => show((parseInt(location.hash.slice(1)) || 1) - 1);
document.getElementById("on").onclick = on;
document.getElementById("back").onclick = back;
addEventListener("hashchange", followAddress);
for (const name of ["load", "resize", "toggle"]) addEventListener(name, fit, true);
addEventListener("load", () => {
  if (location.search !== "?handout") return;
  document.body.classList.add("handout");
  slides.forEach(fitType);
});
if (location.search !== "?handout") followAddress();
