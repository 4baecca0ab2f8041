"""The only import of the Rust core, and the choice of its instruction set."""

import os

from .. import _core

core = _core
__version__ = core.__version__


def forced_simd() -> str | None:
    """The instruction set that the environment variable `ROTLINKS_SIMD` asks for, if any."""
    return os.environ.get("ROTLINKS_SIMD", "").strip().lower() or None


def simd_level() -> str:
    """Returns the instruction set in use: "avx512", "avx2", "neon" or "scalar".

    It is the widest that the processor has, unless the environment variable `ROTLINKS_SIMD` names
    another. Without that variable, problems too small to gain from AVX-512 use AVX2.

    Raises:
        InputError: If `ROTLINKS_SIMD` names a set that is unknown, or that the processor lacks.
    """
    return core.simd_level(forced_simd())
