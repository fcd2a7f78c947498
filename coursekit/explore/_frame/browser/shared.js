// Put in front of each of the other scripts: see _script.py.

function add(parent, tag, properties, style = "") {
  const element = Object.assign(document.createElement(tag), properties);
  element.style.cssText = style;
  return parent.appendChild(element);
}

// Calls load(points, scene) with what the kernel has sent to a Canvas, and again at each change.
// Returns a function that stops this.
async function follow(model, load) {
  const content = await model.widget_manager.get_model(model.get("content_id"));
  const update = () => {
    const { buffer, byteOffset, byteLength } = content.get("points");
    const scene = content.get("scene");
    if (Object.keys(scene).length === 0) return; // nothing has been drawn yet
    load(new Float32Array(buffer.slice(byteOffset, byteOffset + byteLength)), scene);
  };
  content.on("change", update);
  update();
  return () => content.off("change", update);
}
