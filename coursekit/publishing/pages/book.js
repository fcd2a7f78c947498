// The parts of the layout that styles alone cannot do.

// A list of contents is folded when it has no column to itself.
for (const [name, width] of [["chapters", 860], ["sections", 1240]]) {
  const list = document.querySelector(`nav.${name} details`), narrow = matchMedia(`(max-width: ${width}px)`);
  if (list) (narrow.onchange = () => (list.open = !narrow.matches))();
}

// Whatever scrolls sideways must be within reach of the keyboard.
function findScrollers() {
  for (const formula of document.querySelectorAll("main :is(.unbroken, :not(.unbroken) > .formula[data-display=inline])"))
    if (formula.getBoundingClientRect().width > formula.closest("p, li, main").clientWidth) formula.classList.add("too-long");
  for (const element of document.querySelectorAll("main :is(pre, .formula, table, .unbroken)"))
    if (element.scrollWidth > element.clientWidth) element.setAttribute("tabindex", 0);
}
for (const name of ["load", "resize", "toggle"]) addEventListener(name, findScrollers, true);
