//! The options that every solve takes, whatever its kind of problem and its method.

use crate::common::error::{Error, require};

#[derive(Clone, Copy, Debug)]
pub struct Settings<T> {
    pub seed: u64,
    pub threads: usize,
    /// The solve stops at the first layout that costs this much or less.
    pub target: Option<T>,
}

/// Says for each of a solver's `parts` whether it is on, for an ablation that leaves some out.
pub fn switches<const N: usize>(parts: [&str; N], without: &[String]) -> Result<[bool; N], Error> {
    for name in without {
        require(parts.contains(&name.as_str()), &format!("the solver has no part '{name}'"))?;
    }
    Ok(parts.map(|part| without.iter().all(|name| name != part)))
}
