//! The tuning constants of the row solver. Work is in estimated cycles, n is the number of
//! facilities, and temperatures are relative ones unless they are said to be otherwise.

use std::ops::RangeInclusive;

// The budget and the proofs.

/// Without a time limit the budget is this times n, and for one row also times `n / SMALL_COUNT`
/// if that is below 1.
pub const CYCLES_PER_FACILITY: f64 = 2.5e7;
pub const SMALL_COUNT: f64 = 40.0;
/// Work that must end in time is planned for this share of the time left, since it may run slow.
pub const TIME_SHARE: f64 = 0.6;
/// Without a time limit, this many attempts are made at a time, on any number of threads.
pub const ROUND: usize = 8;
/// The range of a brief search's cycles for each facility.
pub const BRIEF_EFFORT: [f64; 2] = [500.0, 5e5];
/// One row of up to this many facilities is solved exactly without being asked.
pub const QUICK_PROOF: usize = 22;
/// A search of this share of a proof's cycles comes first, in case the proof is cut short.
pub const BEFORE_PROOF_SHARE: f64 = 0.05;
/// Branch and bound is tried up to this n, for at most these cycles and this share of the time.
pub const MAX_BRANCHING: usize = 11;
pub const BRANCHING_CYCLES: f64 = 6e8;
pub const BRANCHING_SHARE: f64 = 0.5;
/// The cycles of one node of branch and bound.
pub const NODE_CYCLES: f64 = 250.0;

// The memetic search.

/// An attempt takes `FIRST_EFFORT × n + growth × cycles spent so far`, so any time limit suits.
pub const FIRST_EFFORT: f64 = 6e3;
/// The growth is the larger of this and `n / EFFORT_GROWTH_COUNT`: large problems need long anneals.
pub const EFFORT_GROWTH: f64 = 0.025;
pub const EFFORT_GROWTH_COUNT: f64 = 7000.0;
/// The growths of all attempts that run at once add up to at most this.
pub const MAX_EFFORT_GROWTH: f64 = 0.3;
/// This many attempts begin from random orders before any begins from the pool.
pub const FIRST_RESTARTS: u64 = 4;
/// The shares of attempts that begin from nothing, from two layouts, and from one.
pub const OPERATOR_SHARES: [f64; 3] = [0.3, 0.25, 0.45];
/// The pool holds this many layouts, whose centres differ on average by this share of a row.
pub const POOL_SIZE: usize = 10;
pub const POOL_SPACING: f64 = 0.01;
/// Crossover keeps the first parent's centres within this share of a row from a random point.
pub const CROSSOVER_REACH: f64 = 0.25;
/// The ranges of the first temperature: after crossover, for a good order, and for several rows.
pub const CROSSOVER_TEMPERATURE: [f64; 2] = [0.0, 0.7];
pub const ORDER_TEMPERATURE: [f64; 2] = [0.5, 0.9];
pub const ROWS_TEMPERATURE: [f64; 2] = [0.3, 0.75];
/// Above this n, a good order has its segments reordered with this chance and share of the effort.
pub const MULTILEVEL_FROM: usize = 150;
pub const MULTILEVEL_CHANCE: f64 = 0.7;
pub const MULTILEVEL_SHARE: f64 = 0.2;
/// The range of the number of segments, and that of the first temperature afterwards.
pub const SEGMENTS: [usize; 2] = [30, 90];
pub const MULTILEVEL_TEMPERATURE: [f64; 2] = [0.25, 0.6];
/// The chance that a parent's rows are annealed as they are, without and with beam search.
pub const KEEP_ROWS_CHANCE: [f64; 2] = [0.8, 0.25];
/// The share of the effort that goes to the order, without and with beam search.
pub const ORDER_SHARE: [f64; 2] = [0.2, 0.5];
/// One attempt in this many may leave rows empty.
pub const FEWER_ROWS_ONE_IN: usize = 4;

// Beam search.

/// The beam always extends the shortest row, so it misses layouts in which a row ends early. The
/// chance that an attempt does without it is `NO_BEAM_CHANCE × min(1, (NO_BEAM_COUNT / n)²)`.
pub const NO_BEAM_CHANCE: f64 = 0.6;
pub const NO_BEAM_COUNT: f64 = 20.0;
/// The beam suits flows that attract. With negative flows it is used only with this further chance.
pub const REPELLING_BEAM_CHANCE: f64 = 0.6;
/// The shares of the effort for the beam and for the anneal after it, and that one's temperature.
pub const BEAM_SHARE: f64 = 0.6;
pub const AFTER_BEAM_SHARE: f64 = 0.2;
pub const AFTER_BEAM_TEMPERATURE: f64 = 0.1;
/// A step chooses among this many facilities, from the first that is not placed.
pub const WINDOW: usize = 24;
/// This many steps are shortlisted for each that is kept, since some give the same partial layout.
pub const SHORTLIST: usize = 2;
/// At most this many partial layouts are kept in all steps together. Each takes eight bytes.
pub const MAX_BEAM_HISTORY: usize = 2_000_000;

// The anneals.

/// The lowest absolute temperature, as a multiple of a typical link times a length. That is what
/// two neighbours stand to gain by a swap.
pub const COLD: f64 = 0.5;
/// The highest, as a multiple of the norm of a facility's links times the length of the row.
pub const HOT: f64 = 0.3;
/// With several rows the lowest is multiplied by this, because rows align at a finer scale.
pub const ROWS_COLD: f64 = 0.4;
/// Below this relative temperature the absolute one falls steeply, and is 0 from half of it on.
pub const QUENCH: f64 = 0.16;
/// The temperatures are worked out from a sample of about this many links.
pub const LINK_SAMPLE: usize = 10_000;
/// The cycles between changes of temperature, for insertions and for exchanges.
pub const INSERTION_STEP_CYCLES: f64 = 20_000.0;
pub const EXCHANGE_STEP_CYCLES: f64 = 30_000.0;
/// An insertion looks at least this many slots away. One in ten looks ten times as far, and so on.
pub const INSERTION_REACH: f64 = 10.0;
/// The share of the work that moves runs of facilities, on dense links and on very sparse ones. It
/// is halfway between the two at `RUN_DENSITY`.
pub const RUN_SHARES: [f64; 2] = [0.05, 0.9];
pub const RUN_DENSITY: f64 = 0.03;
/// Group insertion suits these n. Below, too many would move at once. Above, single ones are faster.
pub const GROUP_INSERTION_COUNTS: RangeInclusive<usize> = 40..=2000;
/// The length of an exchanged run is drawn from this table.
pub const RUN_LENGTHS: [usize; 16] = [0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4];
/// One exchange in so many reaches far, swaps the tails of two rows, or takes runs of any lengths.
pub const FAR_EXCHANGE_ONE_IN: usize = 8;
pub const TAILS_ONE_IN: usize = 16;
pub const UNEVEN_ONE_IN: usize = 4;

// Relayout with gaps.

/// Without a time limit there are this many rounds of anneals, of these cycles for each facility.
pub const RELAYOUT_ROUNDS: usize = 3;
pub const RELAYOUT_EFFORT: f64 = 1e6;
/// A brief anneal is shorter by a random factor of up to this.
pub const BRIEF_RELAYOUT_RANGE: f64 = 1000.0;
/// The range of the first temperature.
pub const RELAYOUT_TEMPERATURE: [f64; 2] = [0.3, 1.0];
