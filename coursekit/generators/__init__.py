"""Uniform generators, their periods, and their streams.

Every generator has ``raw(size)`` for its integers and ``random(size)`` for floats in [0, 1), so
any of them can be the ``rng`` of a model.

>>> from coursekit import generators
>>> generators.named("minstd", seed=1).raw(3).tolist()
[16807, 282475249, 1622650073]
"""

from coursekit.generators._base import UniformGenerator
from coursekit.generators._bits import bit
from coursekit.generators._black_box import StepTest, recover_lcg, step_test
from coursekit.generators._catalogue import NAMES, named
from coursekit.generators._combined import KISS, LEcuyer88, MRG32k3a
from coursekit.generators._correlation import serial_correlation
from coursekit.generators._cycles import Cycle, find_cycle
from coursekit.generators._from_function import from_function
from coursekit.generators._lcg import LCG
from coursekit.generators._linear import LinearGenerator, Stream
from coursekit.generators._linearity import linear_complexity, recover_mt19937
from coursekit.generators._middle_square import MiddleSquare, middle_square
from coursekit.generators._modern import MT19937, PCG64
from coursekit.generators._periods import (
    HullDobell,
    hull_dobell,
    is_primitive_root,
    multiplicative_order,
    period_table,
)
from coursekit.generators._philox import Philox
from coursekit.generators._plain_pcg import PlainPCG64
from coursekit.generators._recursive import MRG
from coursekit.generators._rng import HasRandom, Rng, as_rng, substreams, uniforms
from coursekit.generators._seed_sequence import seed_words
from coursekit.generators._shift_register import ShiftRegister
from coursekit.generators._shuffles import KnuthB, Shuffle

__all__ = [
    "KISS",
    "LCG",
    "MRG",
    "MT19937",
    "NAMES",
    "PCG64",
    "Cycle",
    "HasRandom",
    "HullDobell",
    "KnuthB",
    "LEcuyer88",
    "LinearGenerator",
    "MRG32k3a",
    "MiddleSquare",
    "Philox",
    "PlainPCG64",
    "Rng",
    "ShiftRegister",
    "Shuffle",
    "StepTest",
    "Stream",
    "UniformGenerator",
    "as_rng",
    "bit",
    "find_cycle",
    "from_function",
    "hull_dobell",
    "is_primitive_root",
    "linear_complexity",
    "middle_square",
    "multiplicative_order",
    "named",
    "period_table",
    "recover_lcg",
    "recover_mt19937",
    "seed_words",
    "serial_correlation",
    "step_test",
    "substreams",
    "uniforms",
]
