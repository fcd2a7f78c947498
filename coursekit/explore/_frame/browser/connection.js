// Finds out whether the kernel is answering an explorer's controls, and says what to do if not.

const ASK_AFTER_MS = 250;
const WAITING_AFTER_MS = 550;

// Numbers are compared with a tolerance, because a slider turns 0.3 into 0.30000000000000004.
const differ = (x, y) => (typeof x === "number" ? Math.abs(x - y) > 1e-10 : x !== y);

function adviceFor(manager) {
  // A lecture has no notebook behind it, and no Run menu.
  const rerun = manager.context ? "choose Run ▸ Run All Cells" : "reload the page";
  const reopen = manager.context ? `open this notebook, and ${rerun}` : "and open the address that it prints";
  return {
    noKernel: `This explorer is disconnected, because its kernel has stopped or restarted. To use its controls, ${rerun}.`,
    noServer: `This explorer is disconnected, because the server does not answer. If the server has stopped, start it again, ${reopen}.`,
    waiting: "The kernel is busy with other work. The figure will be redrawn when that work has finished.",
  };
}

// Returns a function that gives the explorer's state ("live", "waiting" or "disconnected") and advice.
// "drawn" has the settings of the present picture, and "controls" maps their ids to their models.
function watchConnection(manager, explorer, drawn, controls) {
  const kernel = manager.kernel; // null if it has been shut down; undefined in front ends such as Colab
  const advice = adviceFor(manager);
  let pressed = false; // a button has been pressed, and the kernel has not yet answered
  let unansweredSince = null;
  let answeredSettings = null; // the kernel has seen these, so there is no point in waiting for more
  let asking = false, lost = false;

  explorer.addEventListener("click", ({ target }) => (pressed ||= Boolean(target.closest(".widget-button"))), true);
  drawn.on("change", () => {
    pressed = false;
    unansweredSince = answeredSettings = null;
  });

  // The controls that have been moved since the picture was drawn.
  const moved = () => drawn.get("settings").filter(([id, name, value]) => differ(controls.get(id).get(name), value));

  // Asks the kernel whether it still knows this explorer. No event tells us if it was restarted
  // from another window. The kernel works in order, so a reply also shows that it has seen every move.
  async function askKernel(settings) {
    asking = true;
    const reply = await kernel.requestCommInfo({ target_name: "jupyter.widget" }).catch(() => null);
    lost = reply?.content.status === "ok" && !(drawn.model_id in reply.content.comms);
    answeredSettings = settings;
    asking = pressed = false;
  }

  function disconnect(reason) {
    for (const pause of explorer.querySelectorAll(".widget-play .fa-pause")) pause.parentElement.click();
    // Put the controls back, so that they agree with the picture.
    for (const [id, name, value] of moved()) {
      controls.get(id).set(name, value);
      if (kernel && !kernel.isDisposed) controls.get(id).save_changes(); // in case the server answers again
    }
    return { state: "disconnected", advice: reason };
  }

  return function check() {
    if (lost || drawn.comm_live === false || kernel === null || kernel?.isDisposed) return disconnect(advice.noKernel);
    if (kernel && kernel.connectionStatus !== "connected") return disconnect(advice.noServer);
    const settings = JSON.stringify(moved().map(([id, name]) => [id, controls.get(id).get(name)]));
    const hasMoved = settings !== "[]" && settings !== answeredSettings;
    const unanswered = Boolean(kernel) && (hasMoved || pressed) && !explorer.matches(".coursekit-busy");
    unansweredSince = unanswered ? unansweredSince ?? performance.now() : null;
    const waited = unanswered ? performance.now() - unansweredSince : 0;
    if (asking && waited > WAITING_AFTER_MS) return { state: "waiting", advice: advice.waiting };
    if (!asking && waited > ASK_AFTER_MS) askKernel(settings);
    return { state: "live", advice: "" };
  };
}
