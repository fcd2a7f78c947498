"""Running MathJax inside Python, so that a page gets finished formulas and needs no script."""

from __future__ import annotations

import atexit
import functools
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from py_mini_racer import JSEvalException, MiniRacer

from coursekit._types import Keywords

# This matches the commands that change how later formulas are read.
DEFINITION = re.compile(
    r"\\((re)?new(command|environment|tagform)|providecommand|Declare|def|let(?![a-z])|usetagform"
    r"|Newextarrow|mathtoolsset)"
)
_FOLDER = Path(__file__).parent
_SCRIPTS = (
    "startup",
    "core",
    "adaptors/liteDOM",
    "input/tex-full",
    "output/svg",
    "output/svg/fonts/tex",
)
# This tells MathJax not to look for a web page, and not to load any script by itself.
_SETTINGS = "var global = globalThis, MathJax = {loader: {require() {}}, startup: {ready() {}}};"
_SECONDS = 10  # One formula may take this long. An ordinary formula takes a few milliseconds.
_BYTES = 500_000_000  # The interpreter may use this much memory.
_ADDRESS_SPACE = 2**38  # The interpreter needs this much virtual memory in order to start.
# The interpreter would wait for ever in a thread that has an event loop, as the main thread of a
# notebook or of a lecture's server does. So it gets a thread of its own.
_THREAD = ThreadPoolExecutor(max_workers=1)


@dataclass(frozen=True)
class Formula:
    """A typeset formula.

    Attributes
    ----------
    svg : str
        The drawing that the reader sees.
    mathml : str
        The same formula for screen readers and for the search.
    """

    svg: str
    mathml: str

    @property
    def letters(self) -> str:
        """The formula's symbols in one line, as HTML without any tags."""
        return re.sub(r"<[^>]*>", "", self.mathml)


class Converter:
    r"""A converter from TeX, which remembers the macros that its formulas have defined.

    Examples
    --------
    >>> converter = Converter()
    >>> _ = converter.convert(r"\newcommand{\half}{\frac{1}{2}}", is_displayed=False)
    >>> "<mfrac><mn>1</mn><mn>2</mn></mfrac>" in converter.convert(r"\half", False).mathml
    True
    """

    def __init__(self) -> None:
        self._interpreter: MiniRacer | None = None
        self._index = 0  # This identifies the converter inside its interpreter.
        self._definitions: list[str] = []

    def convert(self, tex: str, is_displayed: bool) -> Formula:
        """Typeset one formula, or raise a ValueError that says what is wrong with it."""
        result = _THREAD.submit(self._convert, tex, is_displayed).result()
        if "error" in result:
            raise ValueError(result["error"])
        if DEFINITION.search(tex):
            self._definitions.append(tex)
        return Formula(result["svg"], re.sub(r"\n *", "", result["mathml"]))

    def _convert(self, tex: str, is_displayed: bool) -> Keywords:
        interpreter = _interpreter()
        call = functools.partial(interpreter.call, timeout_sec=_SECONDS)
        try:
            if interpreter is not self._interpreter:
                # A new interpreter does not know this converter's macros, so we define them again.
                self._interpreter, self._index = interpreter, call("addConverter")["index"]
                for definition in self._definitions:
                    call("convert", self._index, definition, True)
            return call("convert", self._index, tex, is_displayed)
        except (JSEvalException, TimeoutError):
            # We replace the interpreter. After it has run out of memory or time, it may also stop
            # the next formula, however small that formula is.
            _interpreter.cache_clear()
            interpreter.close()
            return {"error": "The formula is too large"}


@functools.cache
def _interpreter() -> MiniRacer:
    _require_address_space()
    interpreter = MiniRacer()
    atexit.register(interpreter.close)
    interpreter.set_hard_memory_limit(_BYTES)
    interpreter.eval(_SETTINGS)
    for path in [*(f"mathjax/{name}.js" for name in _SCRIPTS), "engine.js"]:
        interpreter.eval((_FOLDER / path).read_text(encoding="utf-8"))
    return interpreter


def _require_address_space() -> None:
    """Raise an OSError if virtual memory is limited. The interpreter would otherwise crash."""
    if sys.platform != "win32":
        import resource  # Windows does not have this module.

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY and limit < _ADDRESS_SPACE:
            raise OSError(
                "formulas cannot be typeset, because virtual memory is limited on this machine. "
                "Run `ulimit -v unlimited` first, or use another machine"
            )
