// Sets up MathJax to run without a browser. engine.py loads this file after MathJax's own scripts.

const { adaptors, core, handlers, input, mathjax, output } = MathJax._;
const adaptor = adaptors.liteAdaptor.liteAdaptor();
handlers.html_ts.RegisterHTMLHandler(adaptor);

// We use JupyterLab's packages, apart from these. The first two would hide errors that we want to
// report. The other two would let a formula put links and styles in the page.
const LEFT_OUT = ["noerrors", "noundefined", "html", "action"];
const PACKAGES = input.tex.AllPackages.AllPackages.filter((name) => !LEFT_OUT.includes(name));
// These two commands are common in lecture notes, and MathJax does not have them.
const MACROS = { bm: "\\boldsymbol", providecommand: "\\newcommand" };

// With a fixed localID, a glyph has the same id in every drawing, so a page can store it once.
const font = new output.svg.fonts.tex_ts.TeXFont();
// MathJax 3 would draw \left\|x\right\| with half-height bars. This rules out that smallest size.
font.getDelimiter(0x2016).sizes[0] = 0;
const painter = new output.svg_ts.SVG({ font, fontCache: "local", localID: "glyph" });
const writer = new core.MmlTree.SerializedMmlVisitor.SerializedMmlVisitor();

// Each converter typesets the formulas of some notebooks, and remembers their macros.
const converters = [];
let mathml; // This is the MathML of the formula that was read last.

function addConverter() {
  const formatError = (_, error) => { throw error; };
  const reader = new input.tex_ts.TeX({ packages: PACKAGES, macros: MACROS, formatError });
  reader.postFilters.add(({ data }) => void (mathml = writer.visitTree(data.root)), 100);
  converters.push(mathjax.mathjax.document("", { InputJax: reader, OutputJax: painter }));
  return { index: converters.length - 1 };
}

function convert(index, tex, display) {
  try {
    const svg = adaptor.innerHTML(converters[index].convert(tex, { display }));
    return { svg, mathml };
  } catch (error) {
    return { error: String(error.message) };
  }
}
