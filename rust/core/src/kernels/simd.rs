//! The instruction set, chosen at run time.

use pulp::Arch;

use crate::Error;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Level(pub(super) Arch, &'static str);

impl Level {
    /// Every level that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        let vector_levels: [Option<Self>; _] = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(|simd| Self(Arch::V3(simd), "avx2")),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(|simd| Self(Arch::V4(simd), "avx512")),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(|simd| Self(Arch::Neon(simd), "neon")),
        ];
        [Self(Arch::Scalar, "scalar")]
            .into_iter()
            .chain(vector_levels.into_iter().flatten())
            .collect()
    }

    /// The level of that name, or the fastest one.
    pub fn choose(name: Option<&str>) -> Result<Self, Error> {
        let levels = Self::available();
        let wanted = |level: &&Self| name.is_none_or(|name| name == level.name());
        levels.iter().rfind(wanted).copied().ok_or_else(|| {
            let names: Vec<_> = levels.iter().map(|level| level.name()).collect();
            Error::Invalid(format!(
                "ROTLINKS_SIMD is '{}', but this processor offers {}",
                name.unwrap_or_default(),
                names.join(", ")
            ))
        })
    }

    pub fn name(self) -> &'static str {
        self.1
    }
}
