// Looks after an explorer in the browser. The scripts that it uses are listed in companion.py.

const CHECK_EVERY_MS = 300;

async function render({ model, el }) {
  const manager = model.widget_manager;
  const line = add(el, "div", { className: "coursekit-advice", role: "alert" });
  const drawn = await manager.get_model(model.get("drawn_id"));
  const controls = new Map();
  for (const id of model.get("control_ids")) controls.set(id, await manager.get_model(id));
  let explorer = null, checkConnection, typingAdvice = "", stopSaving = () => {};

  function start() {
    checkConnection = watchConnection(manager, explorer, drawn, controls);
    checkReadouts(explorer, controls, (advice) => {
      typingAdvice = advice;
      update();
    });
    stopSaving = saveLastPicture(manager, model.get("explorer_id"), explorer, drawn);
  }

  function update() {
    const { state, advice } = checkConnection();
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
