// Finds out whether the kernel is answering an explorer's controls, and says what to do if not.

const WAITING_AFTER_MS = 600;

// A slider in the browser turns 0.3 into 0.30000000000000004, and does not always tell the kernel.
const differ = (x, y) => (typeof x === "number" ? Math.abs(x - y) > 1e-10 : x !== y);

function adviceFor(manager) {
  // A lecture has no notebook behind it, and no Run menu.
  const rerun = manager.context ? "choose Run ▸ Run All Cells" : "reload the page";
  const reopen = manager.context ? `open this notebook, and ${rerun}` : "and open the address that it prints";
  return {
    noKernel: `This explorer is disconnected, because its kernel has stopped or restarted. To use its controls, ${rerun}.`,
    noServer: `This explorer is disconnected, because the server does not answer. If the server has stopped, start it again, ${reopen}.`,
    waiting: "The kernel is busy with other work. The figure will follow the controls when that work has finished.",
  };
}

// Returns an object whose check(explorer) gives the state: "live", "waiting" or "disconnected".
async function watchConnection(manager, drawnId) {
  const drawn = await manager.get_model(drawnId);
  const kernel = manager.kernel; // null if it has been shut down; undefined in front ends such as Colab
  const advice = adviceFor(manager);
  const controls = new Map();
  let movedAt = null; // when a control first differed from the picture
  let asking = false, lost = false, acceptedSettings = null; // see askKernel

  async function findControls() {
    for (const [id] of drawn.get("settings")) if (!controls.has(id)) controls.set(id, await manager.get_model(id));
  }

  drawn.on("change:settings", () => {
    movedAt = acceptedSettings = null;
    findControls();
  });
  findControls();

  // The controls that have been moved since the picture was drawn.
  const moved = () => drawn.get("settings").filter(([id, name, value]) => controls.has(id) && differ(controls.get(id).get(name), value));

  // If the kernel was restarted from another window, no event says so. We have to ask whether it
  // still knows this explorer. The reply comes after the kernel has dealt with the earlier moves.
  async function askKernel(settings) {
    asking = true;
    const reply = await kernel.requestCommInfo({ target_name: "jupyter.widget" }).catch(() => null);
    lost = reply?.content.status === "ok" && !(drawnId in reply.content.comms);
    acceptedSettings = settings;
    asking = false;
  }

  function disconnect(explorer, reason) {
    for (const pause of explorer.querySelectorAll(".widget-play .fa-pause")) pause.parentElement.click();
    // Put the controls back, so that they agree with the picture.
    for (const [id, name, value] of moved()) {
      controls.get(id).set(name, value);
      if (kernel && !kernel.isDisposed) controls.get(id).save_changes(); // it may yet reconnect
    }
    return { state: "disconnected", advice: reason };
  }

  function check(explorer) {
    if (lost || drawn.comm_live === false || kernel === null || kernel?.isDisposed) return disconnect(explorer, advice.noKernel);
    if (kernel && kernel.connectionStatus !== "connected") return disconnect(explorer, advice.noServer);
    const settings = JSON.stringify(moved().map(([id, name]) => [id, controls.get(id).get(name)]));
    const unanswered = settings !== "[]" && settings !== acceptedSettings && !explorer.matches(".coursekit-busy");
    movedAt = unanswered ? movedAt ?? performance.now() : null;
    if (unanswered && performance.now() - movedAt > WAITING_AFTER_MS) {
      if (kernel && !asking) askKernel(settings);
      return { state: "waiting", advice: advice.waiting };
    }
    return { state: "live", advice: "" };
  }

  return { check };
}
