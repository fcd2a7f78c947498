// A button that sends a file to the kernel: see _upload.py.

function render({ model, el }) {
  const input = add(el, "input", { type: "file", hidden: true });
  const button = add(el, "button", { textContent: "Upload", className: "jupyter-button" },
    "width: 130px; height: 28px; margin: 2px");
  button.onclick = () => input.click();
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    // Without its content, the kernel still hears of the file, and says why it was not taken.
    const fits = file.size <= model.get("most_bytes");
    const content = fits ? await file.arrayBuffer().catch(() => null) : null;
    model.send({ name: file.name, size: file.size }, undefined, content ? [content] : []);
    input.value = ""; // so that the same file can be chosen again, once it has been mended
  };
}

export default { render };
