"""The one door to the Rust core, and the instruction set that it runs on."""

import os

from .. import _core

core = _core
__version__ = core.__version__


def forced_simd() -> str | None:
    return os.environ.get("ROTLINKS_SIMD", "").strip().lower() or None


def simd_level() -> str:
    """The instruction set in use: "avx512", "avx2", "neon" or "scalar".

    It is the widest that the processor has, unless the variable `ROTLINKS_SIMD` names another.
    Left to itself, rotlinks uses AVX2 in place of AVX-512 where rows are too short to gain.
    """
    return core.simd_level(forced_simd())
