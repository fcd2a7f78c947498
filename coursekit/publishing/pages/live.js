// Puts each cell's fresh result on its slide, as the kernel gets through the notebook.

const progress = document.getElementById("progress");
progress.textContent = "Starting Python…";
let hasFinished = false;

const STOPPED = "The server has stopped, so the explorers do not work. Do not reload this page. Run coursekit present again, and use its new page.";
const NO_KERNEL = "Python has stopped, so the explorers no longer work. Reload the page to start it again.";

function report(trouble) {
  document.getElementById("trouble").textContent = trouble;
  serverHasGone = trouble === STOPPED;
  progress.hidden = true;
}

// Asks about the kernel every second, until the server or the kernel has gone.
async function watchServer(kernel) {
  const answer = await fetch(`api/kernels/${kernel}`, { cache: "no-store" }).catch(() => null);
  if (answer?.ok) setTimeout(watchServer, 1000, kernel);
  else report(answer?.status === 404 ? NO_KERNEL : STOPPED);
}

// If the page ends early, then the server or the kernel stopped while the cells were running.
document.addEventListener("readystatechange", async () => {
  if (hasFinished) return;
  const answer = await fetch("?speaker", { cache: "no-store" }).catch(() => null);
  report(answer?.ok ? NO_KERNEL : STOPPED);
});

function arrive(index, count) {
  const result = document.currentScript.previousElementSibling;
  const place = document.querySelector(`[data-cell="${index}"]`);
  if (place) place.replaceChildren(result.content);
  // A cell that is on no slide, such as the imports, must not fail unseen.
  else for (const fault of result.content.querySelectorAll(".fault")) slides[0].firstElementChild.append(fault);
  progress.textContent = `Going live: ${Math.round((100 * index) / count)}%`;
  fit();
}

function finish(kernel) {
  hasFinished = true;
  watchServer(kernel);
  const check = () => {
    const waiting = document.querySelector(".live:not(:has(.jupyter-widgets, .lm-Widget .lm-Widget .lm-Widget))");
    progress.textContent = waiting ? "Going live: 99%" : "";
    document.body.classList.toggle("is-live", !waiting);
    if (waiting) setTimeout(check, 200);
    fit();
  };
  check();
}

// Voilà calls these, for a loading screen that we do not have.
window.voila_heartbeat = window.display_cells = () => {};
