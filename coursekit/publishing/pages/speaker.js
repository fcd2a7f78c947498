// The speaker's window: the notes, the next slide and a clock. Its keys move the deck.
// The braces keep these names apart from the names in deck.js, which may be in the same page.
{
  const SILENCE_MS = 4000; // If the deck has not answered for this long, it has probably been closed.

  document.title = "Notes";
  document.body.className = "speaker";
  document.body.innerHTML = `
    <p class="faint"><span id="place"></span> · <span id="clock"></span> <button>Start the clock again</button></p>
    <p id="trouble" role="alert"></p>
    <h1 id="title"></h1>
    <div id="notes"></div>
    <p class="faint">Next: <span id="next"></span></p>`;

  const part = (id) => document.getElementById(id);
  // The starting time is kept in the window's history, so that a reload does not reset the clock.
  const startClock = () => history.replaceState({ start: Date.now() }, "");
  let notes = null, lastHeard = Date.now();
  if (!history.state) startClock();
  document.querySelector("button").onclick = (event) => {
    startClock();
    event.target.blur();
  };

  setInterval(() => {
    part("clock").textContent = `minute ${Math.floor((Date.now() - history.state.start) / 60000)}`;
    if (Date.now() - lastHeard > SILENCE_MS) part("trouble").textContent = "The deck does not answer. If it has been closed, open it again and press S there.";
    opener?.postMessage("", "*");
  }, 300);

  addEventListener("keydown", (event) => opener?.postMessage(event.key, "*"));
  addEventListener("message", ({ source, data }) => {
    if (source !== opener) return;
    lastHeard = Date.now();
    for (const id of ["place", "title", "next", "trouble"]) part(id).textContent = data[id];
    if (data.notes !== notes) part("notes").innerHTML = notes = data.notes;
  });
}
