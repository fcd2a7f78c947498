// Reads what is typed into a readout, which is the number beside a slider.
//
// Left to itself, ipywidgets reads "0,2" as 0 and "1/2" as 1. It also leaves the typed text on
// the screen, unused, if the student clicks elsewhere or if the slider has a list of values.

const SLIDERS = ["IntSliderModel", "FloatSliderModel", "SelectionSliderModel"];
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const ONE_GROUP_OR_DECIMALS = /^[+-]?[1-9]\d{0,2},\d{3}$/; // as in 1,500
const GROUPED_DIGITS = /^[+-]?[1-9]\d{0,2}([,\s]\d{3})+$/; // as in 1 500 and 1,500,000

// Returns the number that was meant, or NaN.
function readNumber(typed) {
  let text = typed.replace("−", "-");
  if (GROUPED_DIGITS.test(text)) text = text.replace(/[,\s]/g, "");
  const parts = text.split("/").map((part) => part.trim().replace(",", "."));
  const number = parts[0] / (parts[1] ?? 1);
  return parts.length <= 2 && parts.every((part) => DECIMAL.test(part)) && Number.isFinite(number) ? number : NaN;
}

const isClose = (x, y) => Math.abs(x - y) <= 1e-9 * Math.max(Math.abs(x), Math.abs(y));
const tidy = (number) => Number(number.toPrecision(12));

// Moves a slider with evenly spaced values. Returns advice if it cannot take the number exactly.
function moveSlider(slider, number) {
  const [low, high, step] = ["min", "max", "step"].map((name) => slider.get(name));
  const steps = Math.min(Math.max(Math.round((number - low) / step), 0), Math.floor(tidy((high - low) / step)));
  const value = low + steps * step, isExact = Math.abs(value - number) < 1e-6 * step;
  slider.set("value", isExact ? number : tidy(value));
  return isExact ? "" : `goes from ${low} to ${high} in steps of ${step}`;
}

// The same, for a slider with a list of values.
function moveScale(slider, number) {
  const labels = slider.get("_options_labels"), values = labels.map(readNumber);
  const distances = values.map((value) => (Number.isNaN(value) ? Infinity : Math.abs(value - number)));
  const nearest = distances.indexOf(Math.min(...distances));
  slider.set("index", nearest);
  return isClose(values[nearest], number) ? "" : `has only the values ${labels.join("; ")}`;
}

// Moves the slider to what was typed. Returns advice, or "" if the text was used as it stands.
function enter(slider, typed) {
  const labels = slider.get("_options_labels");
  if (labels?.includes(typed)) {
    slider.set("index", labels.indexOf(typed));
    return "";
  }
  if (ONE_GROUP_OR_DECIMALS.test(typed))
    return `“${typed}” could mean ${typed.replace(",", "")} or ${typed.replace(",", ".")}. Type it without a comma.`;
  const number = readNumber(typed);
  if (Number.isNaN(number)) return `${typed ? `“${typed.slice(0, 40)}” is not a number` : "Nothing was typed"}, so the slider has not moved.`;
  const limits = labels ? moveScale(slider, number) : moveSlider(slider, number);
  return limits && `The slider “${slider.get("description")}” ${limits}. It is now at the value nearest to ${typed}.`;
}

// The controls are a map of widget models. Calls advise(text) after each entry.
function checkReadouts(explorer, controls, advise) {
  let edited = null; // the view of the slider whose readout has been typed in

  async function startEditing({ target }) {
    const views = await Promise.all([...controls.values()].flatMap((model) => Object.values(model.views)));
    // A Control may wrap another kind of slider, such as a range. That is left to ipywidgets.
    edited = views.find((view) => view.readout === target && SLIDERS.includes(view.model.name));
  }

  function finish(event) {
    if (event.target !== edited?.readout) return;
    const view = edited, typed = view.readout.textContent.trim();
    edited = null;
    event.preventDefault();
    event.stopPropagation(); // so that ipywidgets does not read the text as well
    advise(enter(view.model, typed));
    view.model.save_changes();
    view.update(); // it writes the value that is now in use
  }

  // These listen in the capture phase, so they run before the listeners of ipywidgets.
  explorer.addEventListener("input", startEditing, true);
  explorer.addEventListener("blur", finish, true);
  explorer.addEventListener("keydown", (event) => (event.key === "Enter" ? finish(event) : advise("")), true);
  explorer.addEventListener("pointerdown", ({ target }) => target.closest(".noUi-base, button, select") && advise(""), true);
}
