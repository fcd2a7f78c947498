// Gives names to the parts of an explorer that ipywidgets leaves without one, for screen readers.

const PLAYER = { "fa-play": "Play", "fa-pause": "Pause", "fa-stop": "Stop", "fa-retweet": "Repeat" };

function set(element, attribute, value) {
  if (element && element.getAttribute(attribute) !== value) element.setAttribute(attribute, value);
}

function nameParts(explorer) {
  for (const slider of explorer.querySelectorAll(".widget-slider")) {
    const label = slider.querySelector(".widget-label").textContent;
    const handle = slider.querySelector(".noUi-handle");
    set(handle, "aria-label", label);
    set(handle, "aria-valuetext", slider.querySelector(".widget-readout").textContent);
    set(handle, "data-lm-suppress-shortcuts", "true"); // or Jupyter takes the arrow keys
  }
  for (const [icon, label] of Object.entries(PLAYER))
    for (const symbol of explorer.querySelectorAll(`.widget-play .${icon}`)) set(symbol.parentElement, "aria-label", label);
  const caption = explorer.querySelector(".coursekit-caption");
  set(caption, "role", "status");
  set(explorer.querySelector("img"), "alt", `The explorer's picture. ${caption?.textContent.trim() ?? ""}`);
}
