//! The instruction set, chosen at run time.

use pulp::Arch;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub(crate) arch: Arch,
    pub name: &'static str,
    /// Whether the user asked for it, so that no other may stand in.
    is_forced: bool,
}

impl Level {
    /// Every level that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        let levels: [Option<(Arch, &'static str)>; _] = [
            Some((Arch::Scalar, "scalar")),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(|simd| (Arch::V3(simd), "avx2")),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(|simd| (Arch::V4(simd), "avx512")),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(|simd| (Arch::Neon(simd), "neon")),
        ];
        let level = |(arch, name)| Self { arch, name, is_forced: true };
        levels.into_iter().flatten().map(level).collect()
    }

    /// The widest level, which is the default.
    pub fn widest() -> Self {
        let levels = Self::available();
        Self { is_forced: false, ..levels[levels.len() - 1] }
    }

    /// The level for mostly scalar work on short arrays. AVX-512 gains little there, and on some
    /// processors it lowers the clock for everything else.
    pub(crate) fn for_short_rows(self) -> Self {
        match self.arch {
            #[cfg(target_arch = "x86_64")]
            Arch::V4(simd) if !self.is_forced => {
                Self { arch: Arch::V3(*simd), name: "avx2", ..self }
            }
            _ => self,
        }
    }

    /// How many `f64` two vectors hold, which is how many cases a loop runs side by side.
    pub(crate) fn float_lanes(self) -> usize {
        struct Lanes;
        impl pulp::WithSimd for Lanes {
            type Output = usize;

            fn with_simd<S: pulp::Simd>(self, _: S) -> usize {
                2 * S::F64_LANES
            }
        }
        self.arch.dispatch(Lanes)
    }

    /// Runs `work` compiled for this instruction set. It and all that it calls must be inlined.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.arch.dispatch(work)
    }
}
