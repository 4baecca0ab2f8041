//! The tuning constants of the block solver. Lengths and costs are in the units of the scaled
//! instance, work is in estimated cycles, and n is the number of facilities that may move.

// The budget and successive halving.

/// Without a time limit, the budget is `CYCLES_PER_FACILITY × n × min(1, n / SMALL_COUNT)`.
pub const CYCLES_PER_FACILITY: f64 = 1.8e8;
pub const SMALL_COUNT: f64 = 20.0;
/// A solve with no valid layout at its time limit may look for one for this much longer.
pub const GRACE_SECONDS: f64 = 0.2;
/// The first bracket takes this share of a usual one, or of the budget if that is less.
pub const FIRST_BRACKET: f64 = 0.05;
/// Each later bracket grows by this factor, up to `MAX_BRACKET` usual ones.
pub const BRACKET_GROWTH: f64 = 1.3;
pub const MAX_BRACKET: f64 = 4.0;
/// A bracket takes all that is left if that is less than this multiple of its size.
pub const LAST_BRACKET: f64 = 1.7;
/// A usual anneal takes `ANNEAL_CYCLES × n^EFFORT_POWER / ruggedness^SMOOTHNESS_POWER`.
pub const ANNEAL_CYCLES: f64 = 180_000.0;
pub const EFFORT_POWER: f64 = 1.5;
pub const SMOOTHNESS_POWER: f64 = 1.5;
/// The first guess at cycles spent over cycles planned, and the weight of each new measurement.
pub const FIRST_OVERRUN: f64 = 1.3;
pub const OVERRUN_SMOOTHING: f64 = 0.2;
/// A round has at most this many attempts, unless a timed solve has more threads.
pub const MAX_WIDTH: f64 = 8.0;
/// A full bracket has so many rounds of fresh attempts, and so many that reanneal the survivors.
pub const FRESH_ROUNDS: f64 = 2.0;
pub const LATER_ROUNDS: f64 = 5.0;
/// The share of the candidates that survives a round.
pub const SURVIVAL: f64 = 0.55;
/// The ranges of the first relative temperature, for a fresh attempt and for a later one.
pub const START_TEMPERATURES: [[f64; 2]; 2] = [[0.85, 1.0], [0.45, 0.9]];
/// An invalid candidate's surcharge for each facility, and for each unit of overlap.
pub const INVALID_COST: f64 = 0.02;
pub const OVERLAP_COST: f64 = 3.0;
/// The penalty weights grow by this factor when an invalid layout is annealed again.
pub const RETRY_PENALTY: f64 = 1.5;
/// Those of fresh attempts change by these factors after an invalid result, and after a valid one.
pub const FRESH_PENALTY_FACTORS: [f64; 2] = [1.15, 0.85];
/// The largest factor on the penalty weights, for a fresh attempt and for a later one.
pub const MAX_PENALTY: [f64; 2] = [16.0, 64.0];
/// Successes change an engine's share of the attempts by at most this factor.
pub const ENGINE_MAX_FACTOR: f64 = 6.0;

/// The slicing engine's first share of the attempts. It suits a hall with a small `spare` share of
/// area, and few footprints and obstacles, of which there are `awkward` for each facility.
pub fn slicing_share(spare: f64, awkward: f64) -> f64 {
    (0.9 - 2.5 * spare - 1.5 * awkward.min(0.3) * (20.0 * spare).min(1.0)).clamp(0.1, 0.9)
}

// The scaled instance.

/// Partners are drawn from a table with this many entries for each facility.
pub const PARTNER_TABLE: usize = 32;
/// The ruggedness is `(mean norm of a facility's flows / TYPICAL_FLOW_NORM)^FLOW_NORM_POWER`.
pub const TYPICAL_FLOW_NORM: f32 = 0.58;
pub const FLOW_NORM_POWER: f32 = 0.75;
/// The widest gap between one flow and the next larger is narrowed to this ratio.
pub const MAX_FLOW_RATIO: f64 = 50.0;

// Starts.

/// So many Links plots are made together, and a step takes these cycles for each link.
pub const LINKS_PLOTS: usize = 8;
pub const LINKS_STEP_CYCLES: f64 = 25.0;
/// Plots may take this share of a bracket's work, and their rotations this share of an anneal's.
pub const PLOTTING_SHARE: f64 = 0.1;
/// A plot is tried at up to so many angles, of which each takes these cycles for each facility.
pub const MAX_ANGLES: f64 = 24.0;
pub const ANGLE_CYCLES: f64 = 1500.0;
/// In plots of shortest paths, a link's length falls with these powers of its flow, one in each.
pub const PATH_LENGTH_POWERS: [f64; 3] = [1.0, 2.0, 2.7];
/// The paths use only this many of each facility's heaviest links.
pub const MAX_PATH_LINKS: usize = 10;
/// The shares of starts from random points, and from plots of paths. The rest use Links plots.
pub const RANDOM_START_SHARE: f64 = 0.05;
pub const PATH_START_SHARE: f64 = 0.45;
/// A start is the best of `1 + n / FACILITIES_PER_PLOT` plots, and of `MAX_PLOTS` at most.
pub const FACILITIES_PER_PLOT: usize = 30;
pub const MAX_PLOTS: usize = 6;
/// A start cuts a region across its depth if depth / width exceeds a draw from this range.
pub const CUT_ASPECT: [f64; 2] = [0.8, 1.25];
/// The range of the share of a region's area that lies before such a cut.
pub const CUT_SHARE: [f64; 2] = [0.35, 0.65];
/// With footprints or a clearance, this share of the spare area begins in the facilities' cells.
pub const PADDING: f64 = 0.7;
/// Packing tries a treemap first if more than this share of the hall is filled.
pub const TREEMAP_FILL: f64 = 0.9;

// Both engines. A pair of values is given cold first, and then hot.

/// The temperature changes after this many cycles, and at least `MIN_STEPS` times in an anneal.
pub const STEP_CYCLES: f64 = 1e5;
pub const MIN_STEPS: f64 = 50.0;
/// The temperatures of the two engines, as multiples of the ruggedness.
pub const SLICING_TEMPERATURE: [f64; 2] = [0.023, 0.21];
pub const PENALTY_TEMPERATURE: [f64; 2] = [0.008, 0.46];

// The slicing engine.

/// A tree divides only as much of the hall as holds this multiple of the facilities' area.
pub const MAX_SPACE_RATIO: f64 = 1.35;
/// A hall counts as full if less than this share of its area is spare.
pub const FULL_SPARE_SHARE: f64 = 2e-3;
/// Dummy leaves hold the spare area: one for so many facilities, and at least `MIN_DUMMIES`.
pub const FACILITIES_PER_DUMMY: usize = 12;
pub const MIN_DUMMIES: usize = 3;
/// Cuts allow for at most this many obstacles, the largest first.
pub const MAX_OBSTACLES: usize = 48;
/// Cuts ignore obstacles below this area, as long as they add up to this share of the spare area.
pub const SMALL_OBSTACLE: f64 = 0.2;
pub const SMALL_OBSTACLES_SHARE: f64 = 0.3;
/// A facility's least weight for not fitting is `floor × (total flow + SHAPE_WEIGHT_BASE)`.
pub const SHAPE_WEIGHT_FLOOR: [f64; 2] = [0.09, 0.2];
pub const SHAPE_WEIGHT_BASE: f64 = 1.3;
/// A weight grows to at most this multiple of its least.
pub const MAX_SHAPE_WEIGHT: f64 = 1000.0;
/// After a sweep, a violator's weight is multiplied by `1 + RISE`, and each other weight is divided
/// by `1 + RISE × FALL`. In overtime the rise is steeper.
pub const SHAPE_WEIGHT_RISE: f64 = 0.45;
pub const SHAPE_WEIGHT_FALL: f64 = 0.25;
pub const OVERTIME_WEIGHT_RISE: f64 = 0.7;
/// The weight of violations in the choice of the best tree, in a hall with room and in a full one.
pub const BEST_TREE_WEIGHT: [f64; 2] = [2.0, 1e6];
/// The share of the effort that may be added to find a feasible tree: usually, and where the areas
/// partition the hall exactly.
pub const SLICING_OVERTIME: [f64; 2] = [0.25, 1.5];
/// A sweep tries this many moves for each leaf, and `MAX_SWEEP_MOVES` at most.
pub const MOVES_PER_LEAF: usize = 10;
pub const MAX_SWEEP_MOVES: usize = 500;
/// A move is rejected unseen if its flows would have to gain more than this times the ruggedness.
pub const MAX_FLOW_GAIN: f32 = 1.8;
/// How often each move is tried. The triples are for a relative, a partner and a neighbour.
pub const EXCHANGES: [usize; 3] = [3, 6, 7];
pub const REGRAFTS: [usize; 3] = [60, 40, 65];
pub const TURNS: usize = 4;
pub const TRANSFORMS: usize = 6;
pub const TRANSFERS: usize = 80;
/// The chance that a move takes a leaf, and not just any node.
pub const LEAF_CHANCE: f64 = 0.5;
/// The chance that a move takes a violator or a node near one: usually, and in overtime.
pub const FOCUS: [f64; 2] = [0.2, 0.8];
/// The chance of each further step up the tree, in the choice of a second node.
pub const CLIMB_CHANCE: f64 = 0.42;
/// The chance that spare area is transferred to or from a dummy, and not a nearby leaf.
pub const DUMMY_CHANCE: f64 = 0.6;
/// The chance that a regrafted subtree is also mirrored or transposed.
pub const TRANSFORM_CHANCE: f64 = 0.5;
/// With links between less than this share of all pairs, lists are faster than vector passes.
pub const SPARSE_DENSITY: f64 = 0.05;
/// The cycles of a move, and of a cut: in itself, for each obstacle edge, and for eight obstacles.
pub const TREE_MOVE_CYCLES: usize = 350;
pub const CUT_CYCLES: [usize; 3] = [55, 6, 25];

// The penalty engine.

/// A facility's own temperature grows with this power of its total flow.
pub const OWN_TEMPERATURE_POWER: f32 = 0.5;
/// A pair's least weight is `floor × FIRST_OVERLAP_WEIGHT × (smaller total flow + BASE)`.
pub const OVERLAP_WEIGHT_FLOOR: [f64; 2] = [4.0, 1.0];
pub const FIRST_OVERLAP_WEIGHT: f32 = 0.33;
pub const OVERLAP_WEIGHT_BASE: f32 = 1.0;
/// After a sweep, the weight of a pair that overlaps is multiplied by `1 + RISE`, up to the
/// maximum. Each other weight is divided by `1 + RISE × FALL`.
pub const OVERLAP_WEIGHT_RISE: [f64; 2] = [0.01, 0.0006];
pub const OVERLAP_WEIGHT_FALL: [f64; 2] = [0.05, 0.09];
pub const MAX_OVERLAP_WEIGHT: f32 = 1e4;
/// Those rates suit an anneal with this many tries for each facility, of so many cycles each.
pub const TYPICAL_TRIES: f64 = 2e4;
pub const TYPICAL_TRY_CYCLES: usize = 90;
/// The rates are multiplied by `(TYPICAL_TRIES / tries)^WEIGHT_RATE_POWER`, up to the maximum.
pub const WEIGHT_RATE_POWER: f64 = 0.7;
pub const MAX_WEIGHT_RATE: f64 = 20.0;
/// This is added to an overlap's breadth, so that an overlap at a corner is not free.
pub const CORNER_BREADTH: f32 = 0.09;
/// While an overlap is deeper than this, the anneal may go on for this share of its effort, at this
/// relative temperature, with the weights changing so many times faster.
pub const SHALLOW_OVERLAP: f32 = 0.1;
pub const PENALTY_OVERTIME: f64 = 0.33;
pub const OVERTIME_TEMPERATURE: f64 = 0.18;
pub const OVERTIME_WEIGHT_RATE: f32 = 2.0;
/// How often each move is tried in one visit to a facility.
pub const SHIFTS: usize = 3;
pub const STRETCHES: usize = 1;
pub const JUMPS: usize = 8;
/// The chances that a visit also tries a turn, a swap, and a move to a random place.
pub const TURN_CHANCE: f64 = 0.85;
pub const SWAP_CHANCE: f64 = 0.22;
pub const RELOCATION_CHANCE: f64 = 0.1;
/// The longest shift begins at this length, and adapts at this rate to this share of acceptances.
pub const FIRST_SHIFT: f32 = 0.1;
pub const SHIFT_ADAPTATION: f32 = 0.1;
pub const SHIFT_ACCEPTANCE: f32 = 0.5;
/// The chances that a jump goes to a partner's partner, and to any facility, and not to a partner.
pub const INDIRECT_JUMP_CHANCE: f64 = 0.23;
pub const RANDOM_JUMP_CHANCE: f64 = 0.14;
/// The chance that a jump lines an edge up with one of the partner's.
pub const FLUSH_CHANCE: f64 = 0.55;
/// Otherwise a jump slides this far along the partner, where 1 would be corner to corner.
pub const JUMP_SLIDE: f32 = 0.55;
/// A facility's partners are gathered into vectors if there are at most this many, or n / 6.
pub const MAX_GATHERED: usize = 8;
/// The cycles to propose a move and to accept or reject it.
pub const BOX_MOVE_CYCLES: usize = 75;

// Convex refinement.

/// A unit of overlap costs this times √n. Overlaps are allowed so that the program is feasible.
pub const REFINEMENT_OVERLAP_COST: f64 = 15.0;
/// These tiny costs break ties in favour of square shapes, and of places near the origin.
pub const PERIMETER_COST: f64 = 1e-5;
pub const POSITION_COST: f64 = 2e-6;
/// So many distances are modelled exactly: in any case, and for each free facility.
pub const EXACT_LENGTHS: [usize; 2] = [100, 8];
/// If other distances are linearised, a facility may move only this far.
pub const TRUST_REGION: f64 = 1.5;
/// The cycles of a solver step for each constraint, and for each constraint and free facility.
pub const SOLVER_STEP_CYCLES: (f64, f64) = (480.0, 5.5);
/// All refinements of one layout take about this many solver steps.
pub const TYPICAL_SOLVER_STEPS: f64 = 30.0;
/// Up to this many facilities are refined at once, and more in tiles of about `TILE_FACILITIES`.
pub const MAX_REFINED: usize = 400;
pub const TILE_FACILITIES: f64 = 110.0;
/// A layout is refined repeatedly if it is within this share of the incumbent's cost.
pub const REFINEMENT_GAIN: f64 = 0.01;
/// In a full hall that share is `GAP_GAIN × spare share - NEGLIGIBLE_GAIN`.
pub const GAP_GAIN: f64 = 4.0;
pub const NEGLIGIBLE_GAIN: f64 = 2e-5;
/// The repeats end after this many, or after the anneal's effort or these cycles, whichever is more.
pub const MAX_REFINEMENTS: usize = 6;
pub const REFINEMENT_CYCLES: f64 = 5e7;
/// An invalid layout is refined a second time if its total overlap is less than this.
pub const SMALL_OVERLAP: f64 = 0.3;
/// No refinement begins with less than this share of its expected time left.
pub const MIN_REFINING: f64 = 0.4;

// Repair and large neighbourhood search (LNS).

/// The repair anneal's relative temperature, share of the effort, and factor on the penalties.
pub const REPAIR_TEMPERATURE: f64 = 0.3;
pub const REPAIR_SHARE: f64 = 0.14;
pub const REPAIR_PENALTY: f64 = 7.0;
/// If there is no time for a refinement, an anneal leaves this share of the time for repair.
pub const REPAIR_TIME: f64 = 0.3;
/// Packing is expected to raise a layout's cost by this share.
pub const PACKING_LOSS: f64 = 0.15;
/// From this n on, a later penalty attempt is LNS with the chance `n / (n + LNS_HALF_COUNT)`.
pub const LNS_MIN_FACILITIES: usize = 25;
pub const LNS_HALF_COUNT: f64 = 15.0;
/// As a repair, LNS takes up to this share of the effort, with this factor on the penalties.
pub const LNS_REPAIR_SHARE: f64 = 0.6;
pub const LNS_REPAIR_PENALTY: f64 = 3.0;
/// The range of a neighbourhood's size. `LNS_REFINED` times as many facilities are refined.
pub const LNS_SIZE: [f64; 2] = [7.0, 20.0];
pub const LNS_REFINED: f64 = 2.0;
/// A neighbourhood's aspect ratio is at most `exp(2 × LNS_ELONGATION)`.
pub const LNS_ELONGATION: f64 = 0.4;
/// A neighbourhood's anneal takes `LNS_CYCLES × size^EFFORT_POWER`.
pub const LNS_CYCLES: f64 = 1.5e5;
/// A result is not refined if its cost has risen by more than this for each facility annealed.
pub const LNS_MAX_RISE: f64 = 0.03;

// Tidying.

/// Tidying makes at most this many passes over the facilities.
pub const TIDYING_PASSES: usize = 3;
/// An edge moves at most this far, to line up with something this near, both in facility sides.
pub const ALIGNMENT_REACH: f64 = 0.5;
pub const ALIGNMENT_RANGE: f64 = 1.0;
/// A change of 1 in the logarithm of the aspect ratio is worth this many aligned edges.
pub const SQUARENESS_WEIGHT: f64 = 3.0;
