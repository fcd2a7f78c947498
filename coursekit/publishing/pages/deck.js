// Shows one slide at a time, on a stage of 1280×720 that is scaled to the window.

const slides = [...document.querySelectorAll("section")].filter((s) => s.firstChild.children.length);
const KEYS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
let current = 0;

function fit() {
  const slide = slides[current], content = slide.firstChild;
  slide.style.scale = Math.min(innerWidth / 1280, innerHeight / 720);
  // Everything is sized in ems, so a full slide only needs smaller type.
  for (let size = 26; size >= 10; size--) {
    content.style.fontSize = `${size}px`;
    if (content.scrollHeight <= content.clientHeight && content.scrollWidth <= content.clientWidth) break;
  }
}

function show(index) {
  current = Math.min(Math.max(index, 0), slides.length - 1);
  slides.forEach((slide, i) => slide.classList.toggle("current", i === current));
  const headings = slides.slice(0, current + 1).flatMap((slide) => [...slide.querySelectorAll("h1, h2")]);
  document.querySelector("footer").textContent =
    `${headings.at(-1)?.innerText ?? document.title} · ${current + 1} / ${slides.length} · arrows to move, N for notes`;
  history.replaceState(null, "", `#${current + 1}`);
  fit();
}

function move(step) {
  const hidden = slides[current].querySelector(".fragment:not(.shown)");
  if (step > 0 && hidden) hidden.classList.add("shown");
  else show(current + step);
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key in KEYS) move(KEYS[event.key]);
  else if (event.key.toLowerCase() === "n") document.body.classList.toggle("notes");
  else return;
  event.preventDefault();
  fit();
});
for (const name of ["load", "hashchange"])
  addEventListener(name, () => show((parseInt(location.hash.slice(1)) || 1) - 1));
addEventListener("resize", fit);
addEventListener("toggle", fit, true);
