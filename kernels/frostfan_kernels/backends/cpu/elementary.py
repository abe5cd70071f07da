"""exp and log of single-precision vectors. LLVM would call the C library once for each lane."""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir

_FRACTION_BITS = 23
_ROUNDER = 1.5 * 2**_FRACTION_BITS  # a sum with it keeps no fraction
_LN2_HIGH = 0.693359375  # so few bits that its product with an exponent is exact
_LN2_LOW = math.log(2) - _LN2_HIGH
_SQRT_HALF_BITS = 0x3F3504F3
_SMALLEST_POWER = -87.0
_LARGEST_POWER = 88.0


def exp(builder: Any, x: Any) -> Any:
    """2ⁿ eʳ, with eʳ from its series, as r is within ln 2 / 2 of 0."""
    real, whole = _constants(x)
    shifted = builder.fadd(builder.fmul(x, real(1 / math.log(2))), real(_ROUNDER))
    n = builder.fsub(shifted, real(_ROUNDER))
    r = _times_plus(builder, n, real(-_LN2_LOW), _times_plus(builder, n, real(-_LN2_HIGH), x))
    series = _polynomial(builder, r, [1 / math.factorial(power) for power in range(8)])
    exponent = builder.shl(builder.add(builder.bitcast(shifted, whole(0).type), whole(127)), whole(_FRACTION_BITS))
    value = builder.fmul(series, builder.bitcast(exponent, x.type))
    value = builder.select(builder.fcmp_ordered("<", x, real(_SMALLEST_POWER)), real(0.0), value)
    return builder.select(builder.fcmp_ordered(">", x, real(_LARGEST_POWER)), real(math.inf), value)


def log(builder: Any, x: Any) -> Any:
    """n ln 2 + ln m, with m within √2 of 1, and ln m = 2 artanh((m − 1) / (m + 1)) from its series."""
    real, whole = _constants(x)
    bits = builder.bitcast(x, whole(0).type)
    exponent = builder.ashr(builder.sub(bits, whole(_SQRT_HALF_BITS)), whole(_FRACTION_BITS))
    m = builder.bitcast(builder.sub(bits, builder.shl(exponent, whole(_FRACTION_BITS))), x.type)
    s = builder.fdiv(builder.fsub(m, real(1.0)), builder.fadd(m, real(1.0)))
    series = builder.fmul(s, _polynomial(builder, builder.fmul(s, s), [2 / power for power in range(1, 11, 2)]))
    value = _times_plus(builder, builder.sitofp(exponent, x.type), real(math.log(2)), series)
    value = builder.select(builder.fcmp_ordered("<", x, real(math.inf)), value, x)
    value = builder.select(builder.fcmp_ordered("<", x, real(0.0)), real(math.nan), value)
    return builder.select(builder.fcmp_ordered("==", x, real(0.0)), real(-math.inf), value)


def _constants(like: Any) -> tuple[Any, Any]:
    """Makers of real and of whole numbers, in every lane."""
    lanes = like.type.count
    return lambda value: like.type([value] * lanes), lambda value: ir.VectorType(ir.IntType(32), lanes)([value] * lanes)


def _times_plus(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return builder.fadd(builder.fmul(a, b, flags=("contract",)), c, flags=("contract",))


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    """The constant comes first."""
    real, _ = _constants(x)
    value = real(coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        value = _times_plus(builder, value, x, real(coefficient))
    return value
