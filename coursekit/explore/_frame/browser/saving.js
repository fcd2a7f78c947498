// Puts an explorer's latest picture and caption in its notebook, just before the notebook is saved.
// They replace the earlier ones, so the file does not grow. See coursekit/_saved_explorers.py.

const WIDGET = "application/vnd.jupyter.widget-view+json";

// Yields each cell's outputs that show the explorer, with the position of its widget among them.
function* placesOf(notebook, explorerId) {
  for (const { outputs } of notebook.cells)
    for (let index = 0; index + 2 < outputs?.length; index++)
      if (outputs.get(index).data[WIDGET]?.model_id === explorerId) yield [outputs, index];
}

// Takes an image or a canvas, and returns a PNG file in base 64.
function toPng(picture) {
  // On a high-resolution screen a canvas has extra pixels, so its usual width is kept in data-width.
  const width = picture.naturalWidth ?? Number(picture.dataset.width);
  const height = picture.naturalHeight ?? (width * picture.height) / picture.width;
  if (!width) return null;
  const copy = Object.assign(document.createElement("canvas"), { width, height });
  copy.getContext("2d", { alpha: false }).drawImage(picture, 0, 0, width, height);
  return copy.toDataURL("image/png").split(",")[1];
}

function replaceForms(outputs, index, forms) {
  const output = outputs.get(index).toJSON();
  if (Object.entries(forms).some(([kind, form]) => output.data[kind] !== form))
    outputs.set(index, { ...output, data: { ...output.data, ...forms } });
}

function store(outputs, index, png, caption) {
  const note = Object.assign(document.createElement("template"), { innerHTML: outputs.get(index + 2).data["text/html"] ?? "" });
  const savedCaption = note.content.querySelector(".coursekit-saved-caption");
  if (!savedCaption) return;
  replaceForms(outputs, index + 1, { "image/png": png });
  if (caption === savedCaption.textContent) return;
  savedCaption.textContent = caption;
  replaceForms(outputs, index + 2, { "text/html": note.innerHTML, "text/plain": caption });
}

// Returns a function that stops the saving. The "context" is Jupyter's handle on an open notebook.
// A lecture has none.
function saveLastPicture({ context }, explorerId, explorer, drawn) {
  function onSave(_, stage) {
    const picture = explorer.querySelector("img, canvas"), caption = drawn.get("caption");
    // During a redraw, the picture may be newer than the caption. The stored pair is then kept.
    const isRedrawing = explorer.matches(".coursekit-busy") || picture?.complete === false;
    if (stage !== "started" || !picture || caption === null || isRedrawing) return;
    const png = toPng(picture);
    if (png) for (const [outputs, index] of placesOf(context.model, explorerId)) store(outputs, index, png, caption);
  }

  if (!context) return () => {};
  const markUnsaved = () => (context.model.dirty = true);
  context.saveState.connect(onSave);
  drawn.on("change", markUnsaved);
  return () => {
    context.saveState.disconnect(onSave);
    drawn.off("change", markUnsaved);
  };
}
