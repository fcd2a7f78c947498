// Checks what is typed into the number beside a slider. ipywidgets would read "0,2" as 0 and
// "1/2" as 1, and would replace a number that the slider cannot take without saying so.

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

// Returns the number that was meant, or else a sentence that says why there is none.
function readNumber(typed) {
  const text = typed.trim().replace("−", "-");
  if (THOUSANDS_OR_DECIMALS.test(text))
    return `“${text}” could mean ${text.replace(",", "")} or ${text.replace(",", ".")}. Type it without a comma.`;
  const parts = text.split("/").map((part) => part.trim().replace(",", "."));
  const number = parts[0] / (parts[1] ?? 1);
  if (parts.length <= 2 && parts.every((part) => DECIMAL.test(part)) && Number.isFinite(number)) return number;
  return `“${text.slice(0, 40)}” is not a number, so the slider has not moved.`;
}

// Calls advise(text) after each entry. The text is empty if the number was used as it was typed.
function checkReadouts(explorer, advise) {
  let edited = null; // the readout that has been typed in

  function finish({ target: readout }) {
    if (readout !== edited) return;
    edited = null;
    const typed = readout.textContent.trim(), meant = readNumber(typed);
    if (typeof meant === "string") {
      readout.textContent = ""; // ipywidgets then puts the old value back
      return advise(meant);
    }
    readout.textContent = meant.toFixed(10); // parseInt would stop at the "e" of 1e21
    setTimeout(() => {
      const used = readout.textContent, label = readout.parentElement.querySelector(".widget-label").textContent;
      const isAsTyped = Math.abs(readNumber(used) - meant) < 1e-9;
      advise(isAsTyped ? "" : `The slider “${label}” cannot take ${typed}, so it is now at ${used}.`);
    });
  }

  // These listen in the capture phase, so they run before the listeners of ipywidgets.
  explorer.addEventListener("input", ({ target }) => (edited = target.matches(".widget-readout") ? target : null), true);
  explorer.addEventListener("blur", finish, true);
  explorer.addEventListener("keydown", (event) => (event.key === "Enter" ? finish(event) : advise("")), true);
  explorer.addEventListener("pointerdown", ({ target }) => target.closest(".noUi-base") && advise(""), true);
  explorer.addEventListener("click", ({ target }) => target.closest("button, select") && advise(""), true);
}
