// Looks after an explorer in the browser. The scripts that it uses are listed in companion.py.

const CHECK_EVERY_MS = 300;

async function render({ model, el }) {
  const manager = model.widget_manager;
  const line = add(el, "div", { className: "coursekit-advice", role: "alert" });
  const connection = await watchConnection(manager, model.get("drawn_id"));
  let explorer = null, typingAdvice = "", stopSaving = () => {};

  function start() {
    checkReadouts(explorer, (advice) => {
      typingAdvice = advice;
      update();
    });
    stopSaving = saveLastPicture(manager, model.get("explorer_id"), explorer);
  }

  function update() {
    const { state, advice } = connection.check(explorer);
    set(explorer, "data-state", state);
    for (const part of explorer.querySelectorAll(".coursekit-controls, .coursekit-presets"))
      part.toggleAttribute("inert", state === "disconnected");
    const text = advice || typingAdvice;
    if (line.textContent !== text) line.textContent = text;
  }

  // The controls are drawn one by one, and no event tells when they appear or change.
  const timer = setInterval(() => {
    if (!explorer && (explorer = el.closest(".coursekit-explorer"))) start();
    if (!explorer) return;
    nameParts(explorer);
    update();
  }, CHECK_EVERY_MS);

  return () => {
    clearInterval(timer);
    stopSaving();
  };
}

export default { render };
