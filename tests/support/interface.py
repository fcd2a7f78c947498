"""List what a user's program or notebook can name.

At a release, run ``python -m tests.support.interface > tests/released/interface.txt``.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import pkgutil
import re
from pathlib import Path

import coursekit
from coursekit import cli, exercises


def public_modules():
    found = pkgutil.walk_packages(coursekit.__path__, "coursekit.")
    return ["coursekit", *(module.name for module in found if "._" not in module.name)]


def public_objects():
    """Yield the dotted name and the value of each public name, method and field."""
    for module in map(importlib.import_module, public_modules()):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", (value := getattr(module, name))
            if inspect.isclass(value):
                for member in _members(value):
                    yield f"{module.__name__}.{name}.{member}", getattr(value, member, None)


def _members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("coursekit")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if not name.startswith("_"))


def signature_of(value):
    """Return the signature of one of our functions or classes, and otherwise None."""
    if inspect.isfunction(value) or inspect.isclass(value):
        with contextlib.suppress(ValueError):  # it has only that of a built-in class
            return inspect.signature(value)
    return None


def arguments(value):
    """Return a function's arguments as they are written in it, less their types."""
    if (signature := signature_of(value)) is None:
        return ""
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(inspect.Signature([p for p in bare if not p.name.startswith("_")]))
    return re.sub(r"<class '(\w+)'>", r"\1", text)


def _help(*command):
    with contextlib.redirect_stdout(io.StringIO()) as page, contextlib.suppress(SystemExit):
        cli.main([*command, "--help"])
    return page.getvalue()


def _flags():
    for command in ["", *re.search(r"{(.*?)}", _help())[1].split(",")]:
        usage = _help(*command.split()).partition("\n\n")[0]
        yield from (f"command {command} {flag}" for flag in re.findall(r"\[(--?[\w-]+)", usage))


def _notebooks():
    for path in sorted(Path(coursekit.__file__).parents[1].glob("notebooks/*.ipynb")):
        yield f"notebook {path.name}"
        text = path.read_text(encoding="utf-8")
        for exercise, name in re.findall(r'"check\(\\"([\d.]+)\\", (\w+)\)', text):
            assert name in exercises.solution(exercise).text
            yield f"exercise {exercise} {name}"


def interface():
    """Return a dictionary from each name to its arguments."""
    names = {name: arguments(value) for name, value in public_objects()}
    return names | dict.fromkeys([*_flags(), *_notebooks()], "")


if __name__ == "__main__":
    print("\n".join(name + text for name, text in interface().items()))
