// Puts an explorer's latest picture and caption in its notebook, just before the notebook is saved.
// They replace the earlier ones, so the file does not grow. See coursekit/_saved_explorers.py.

const WIDGET = "application/vnd.jupyter.widget-view+json";

// Returns a cell's list of outputs, and the position in that list of the explorer's widget.
function findOutput(notebook, explorerId) {
  for (const { outputs } of notebook.cells)
    for (let index = 0; index + 2 < outputs?.length; index++)
      if (outputs.get(index).data[WIDGET]?.model_id === explorerId) return { outputs, index };
  return {};
}

// Takes an image or a canvas, and returns a PNG file in base 64.
function toPng(picture) {
  // A canvas has more pixels on a dense screen. Its width on the page is in data-width.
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

function storePicture(notebook, explorerId, explorer) {
  const { outputs, index } = findOutput(notebook, explorerId);
  const picture = explorer.querySelector("img, canvas");
  // While the picture and the caption do not belong together, the stored ones are kept.
  if (!outputs || !picture || picture.complete === false || explorer.matches(".coursekit-busy, .coursekit-refused")) return;
  const note = Object.assign(document.createElement("template"), { innerHTML: outputs.get(index + 2).data["text/html"] ?? "" });
  const savedCaption = note.content.querySelector(".coursekit-saved-caption"), png = toPng(picture);
  if (!savedCaption || !png) return;
  const caption = explorer.querySelector(".coursekit-caption .widget-html-content").textContent;
  replaceForms(outputs, index + 1, { "image/png": png });
  if (caption === savedCaption.textContent) return;
  savedCaption.textContent = caption;
  replaceForms(outputs, index + 2, { "text/html": note.innerHTML, "text/plain": caption });
}

// Returns a function that stops the saving. Only JupyterLab and Notebook 7 have a context.
function saveLastPicture({ context }, explorerId, explorer) {
  const onSave = (_, stage) => stage === "started" && storePicture(context.model, explorerId, explorer);
  context?.saveState.connect(onSave);
  return () => context?.saveState.disconnect(onSave);
}
