"""Wrong answers made mechanically from a solution, each by one small change."""

import ast
import copy
import itertools
import textwrap

import numpy as np

CAP = 8  # turns of a loop
SWAPS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mod],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.RShift: [ast.LShift],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.USub: [ast.UAdd],
    ast.Lt: [ast.Gt, ast.LtE],
    ast.LtE: [ast.GtE, ast.Lt],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.GtE: [ast.LtE, ast.Gt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.NotIn: [ast.In],
}


def expression(text):
    return ast.parse(text, mode="eval").body


def changed(node, **fields):
    node = copy.copy(node)
    vars(node).update(fields)
    return node


def nudged(value):
    """A truth is flipped, a count moves by one, and a measure moves by 3%, each way."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int) and value < 34:
        return [value + 1, value - 1]
    if isinstance(value, int):
        return [value + round(0.03 * value), value - round(0.03 * value)]
    if isinstance(value, float):
        return [float(f"{value * factor:.6g}") for factor in (1.03, 0.97)] if value else [0.03]
    return []


def variations(node):
    """Yield each node that may stand in for this one."""
    match node:
        case ast.Constant():
            for value in nudged(node.value):
                yield expression(repr(value))
        case ast.BinOp() | ast.AugAssign() | ast.BoolOp() | ast.UnaryOp():
            for swap in SWAPS.get(type(node.op), []):
                yield changed(node, op=swap())
        case ast.Compare():
            for i, op in enumerate(node.ops):
                for swap in SWAPS.get(type(op), []):
                    yield changed(node, ops=[*node.ops[:i], swap(), *node.ops[i + 1 :]])
        case ast.Name(id="min" | "max"):
            yield expression("max" if node.id == "min" else "min")
        case ast.Name(id="rng", ctx=ast.Load()):
            yield expression("other_rng")
        case ast.For():
            yield changed(node, iter=expression(f"islice({ast.unparse(node.iter)}, {CAP})"))
        case ast.While():
            turns = expression(f"takewhile(lambda _: {ast.unparse(node.test)}, range({CAP}))")
            yield ast.For(ast.Name("_", ast.Store()), turns, node.body, [], lineno=node.lineno)


class Replace(ast.NodeTransformer):
    def __init__(self, index, new):
        self.index, self.new = index, new

    def visit(self, node):
        return self.new if getattr(node, "index", None) == self.index else self.generic_visit(node)


def mutants(code):
    """Return the source of each mutant, under the line that the change leads to."""
    tree, found = ast.parse(textwrap.dedent(code)), {}
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.expr | ast.stmt)]
    for index, node in enumerate(nodes):
        node.index = index
    before = ast.unparse(tree).splitlines()
    for node in nodes:
        for new in variations(node):
            source = ast.unparse(Replace(node.index, new).visit(copy.deepcopy(tree)))
            lines = zip(source.splitlines(), before, strict=True)
            line = next(new.strip() for new, old in lines if new != old)
            while line in found:
                line += " (again)"
            found[line] = source
    return found


def answer_of(source, name):
    """Run a solution or a mutant, and return what it defines."""
    names = {
        "other_rng": np.random.default_rng(1),
        "islice": itertools.islice,
        "takewhile": itertools.takewhile,
    }
    exec(textwrap.dedent(source), names)
    return names[name]
