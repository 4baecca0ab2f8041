//! Allocations that may fail. An ordinary one would abort the process, so whatever grows faster
//! than the number of locations comes from here. A shortage stops the work, as the time limit does,
//! and is left in [`Control::shortage`].

use bytemuck::Zeroable;

use super::control::{Control, Stopped};

/// What a large allocation must leave free for the small ones, which are not checked.
const HEADROOM: usize = 16 << 20;
const LARGE: usize = 1 << 19;
/// The size of each thread's stack.
pub const STACK_BYTES: usize = 2 << 20;

/// Makes room for `more` further items.
pub fn reserve<V>(items: &mut Vec<V>, more: usize, control: &Control) -> Result<(), Stopped> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let granted = items.try_reserve(more).or_else(|_| items.try_reserve_exact(more)).ok();
    checked(granted, (items.len() + more).saturating_mul(size_of::<V>()), control)
}

pub fn with_capacity<V>(count: usize, control: &Control) -> Result<Vec<V>, Stopped> {
    let mut items = Vec::new();
    reserve(&mut items, count, control).map(|()| items)
}

pub fn filled<V: Clone>(value: V, count: usize, control: &Control) -> Result<Vec<V>, Stopped> {
    let mut items = with_capacity(count, control)?;
    items.resize(count, value);
    Ok(items)
}

/// A vector of zeros. A large one takes its pages from the system only as they are used.
pub fn zeros<V: Zeroable>(count: usize, control: &Control) -> Result<Vec<V>, Stopped> {
    let granted = bytemuck::allocation::try_zeroed_vec(count).ok();
    checked(granted, count.saturating_mul(size_of::<V>()), control)
}

/// A matrix, row by row, with what `entry` gives for each row and column.
pub fn matrix<V>(
    [rows, columns]: [usize; 2],
    entry: impl Fn(usize, usize) -> V,
    control: &Control,
) -> Result<Vec<V>, Stopped> {
    let mut entries = with_capacity(rows * columns, control)?;
    for row in 0..rows {
        control.check_at(row)?;
        entries.extend((0..columns).map(|column| entry(row, column)));
    }
    Ok(entries)
}

pub fn copy_of<V: Copy>(items: &[V], control: &Control) -> Result<Vec<V>, Stopped> {
    let mut copy = with_capacity(items.len(), control)?;
    for part in items.chunks(LARGE) {
        control.check()?;
        copy.extend_from_slice(part);
    }
    Ok(copy)
}

/// Checks that there is memory for what other code will allocate, such as a thread's stack.
pub fn expect(bytes: usize, control: &Control) -> Result<(), Stopped> {
    is_free(bytes + HEADROOM).then_some(()).ok_or_else(|| control.run_short(bytes + HEADROOM))
}

fn checked<V>(granted: Option<V>, bytes: usize, control: &Control) -> Result<V, Stopped> {
    let granted = granted.filter(|_| bytes < LARGE || is_free(HEADROOM));
    granted.ok_or_else(|| control.run_short(bytes.saturating_add(HEADROOM)))
}

fn is_free(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    // The compiler would drop an allocation that nothing uses.
    std::hint::black_box(&probe);
    is_granted
}
