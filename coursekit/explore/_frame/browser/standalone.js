// An explorer with no kernel: its buttons switch between views that were made beforehand.

function mount(figure, views, first, render) {
  const buttons = [...figure.querySelectorAll(".views button")];
  const image = figure.querySelector("img");
  views[first].picture = image.src;
  let load = null;

  function show(index) {
    const view = views[index];
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
    figure.querySelector("figcaption").textContent = view.caption;
    if (load) {
      const bytes = Uint8Array.from(atob(view.points), (letter) => letter.charCodeAt(0));
      load(new Float32Array(bytes.buffer), view.scene);
    } else {
      image.src = view.picture;
      image.alt = view.alt;
    }
  }

  buttons.forEach((button, i) => (button.onclick = () => show(i)));
  if (!render) return;
  const stage = Object.assign(document.createElement("div"), { className: "stage" });
  image.after(stage);
  render(stage, (loader) => {
    load = loader;
    show(first);
  });
  stage.querySelector("canvas").ariaLabel = image.alt;
}
