//! The constants that tune the default solver for equal locations. They are empirical, so check any
//! change with `benches/quality.py`.
//!
//! `n` counts the facilities. The *allowance* is the estimated cycles that one thread has for the
//! whole solve. An *effort unit* is the work of the shortest useful local search. Formulas that
//! estimate the cycles of a piece of code are beside that code.

// Simulated annealing

/// A floor with more locations than this counts as mostly empty: most pairs hold no facility.
pub fn mostly_empty_limit(n: usize) -> usize {
    (3 * n).max(64)
}
/// Up to this many locations, the neighbourhood lists every pair.
pub const ALL_PAIRS_LOCATIONS: usize = 400;
/// On larger floors, each location is paired with this many near ones and as many random ones.
pub const NEAR_PARTNERS: usize = 48;
/// Up to this many locations, nearness compares whole rows of distances, which takes cubic time.
pub const PROFILE_LOCATIONS: usize = 1024;
/// On a mostly empty floor, a short move goes to one of this many nearest locations.
pub const NEIGHBOURS: usize = 12;
/// The number of proposals at one temperature, for each location.
pub const PROPOSALS_PER_LOCATION: f64 = 4.5;
/// An accepted swap counts for its tier of pairs by `|delta| / temperature`, but at most this.
pub const MAX_JUMP: f64 = 2.0;
/// A tier's statistics are multiplied by this at each new temperature.
pub const TIER_DECAY: f64 = 0.95;
/// An anneal keeps its best layout only after this share of its schedule.
pub const TRACK_BEST_FROM: f64 = 0.3;
/// On a mostly empty floor, a descent ends after this many rounds without a swap.
pub const IDLE_ROUNDS: usize = 12;
/// The number of insertion moves at one temperature.
pub const INSERTIONS_PER_TEMPERATURE: usize = 64;
/// After this share of its schedule, an anneal by insertions accepts only improvements.
pub const INSERTION_DESCENT_FROM: f64 = 0.93;

// Kernels and SIMD replicas

/// Rows of up to this many bytes use AVX2 rather than AVX-512, which can lower the clock speed.
pub const SHORT_ROW_BYTES: usize = 256;
/// The direct kernel needs this many locations. With fewer, a field table stays in cache.
pub const DIRECT_KERNEL_FROM: usize = 100;
/// The expected acceptance rates of random pairs, of random pairs when cold, and of near pairs.
pub const RANDOM_ACCEPTANCE: f64 = 0.12;
pub const COLD_ACCEPTANCE: f64 = 0.01;
pub const NEAR_ACCEPTANCE: f64 = 0.06;
/// Above this many locations, the adjacency kernel computes rectilinear distances from coordinates.
pub const CACHED_LOCATIONS: usize = 400;
/// Runs leave lockstep once less than this share of their proposals has any chance.
pub const LOCKSTEP_COLD_SHARE: f64 = 0.02;
/// In a tier's statistics, this many replicas count as much as one ordinary run.
pub const REPLICAS_PER_RUN: f64 = 8.0;
/// The replicas' final descent makes at most this many passes, since overflow could make it cycle.
pub const MAX_REPLICA_PASSES: usize = 12;

// The continuous relaxation

/// The number of Sinkhorn sweeps after each step of mirror descent, and after the last step.
pub const SINKHORN_SWEEPS: usize = 4;
pub const FINAL_SINKHORN_SWEEPS: usize = 30;
/// Mirror descent takes at most this many steps, and this share of a descent's budget.
pub const MAX_MIRROR_STEPS: usize = 40;
pub const MIRROR_SHARE: f64 = 0.75;
/// Mirror descent ends once `Σ share² / n` exceeds this, since the layout is then nearly decided.
pub const FINAL_CONCENTRATION: f64 = 0.7;
/// It also ends once its last three steps have gained less than this share of its whole gain.
pub const MIRROR_STALL: f64 = 0.02;
/// It restarts if, below this concentration, a step gains less than this share of the whole gain.
pub const RESTART_CONCENTRATION: f64 = 0.06;
pub const RESTART_STALL: f64 = 0.05;
/// How strongly each restart avoids the best result. A stronger push disturbs later choices too.
pub const RESTART_REPULSION: [f32; 3] = [3e-4, 1e-3, 3e-3];
/// Restarts end once two results differ by this share of the cost.
pub const RESTART_SPREAD: f64 = 0.2;
/// No restart begins that would end after this share of the descent's budget.
pub const RESTART_SHARE: f64 = 0.58;
/// Frank-Wolfe ends after this many steps, or when one adds less than this share to its gain.
pub const MAX_FRANK_WOLFE_STEPS: usize = 30;
pub const FRANK_WOLFE_STALL: f64 = 0.001;
/// The error allowed in a linear assignment: in a step, as a share of the last slope; in judging a
/// restart, of the largest gradient entry; and in rounding, of an even share.
pub const STEP_SLACK: f64 = 0.1;
pub const VERTEX_SLACK: f32 = 1e-4;
pub const ROUNDING_SLACK: f32 = 0.01;

// Branch and bound

/// Strong branching bounds every possible child before it chooses a split. It needs more than this
/// share of the root's gap and this many free facilities, and may take this many cycles.
pub const STRONG_BRANCHING_GAP: f64 = 0.6;
pub const STRONG_BRANCHING_FACILITIES: usize = 8;
pub const STRONG_BRANCHING_WORK: f64 = 3e8;
/// A subtree's size is estimated as `gap ^ SUBTREE_POWER + MIN_SUBTREE`, for a relative `gap`.
pub const SUBTREE_POWER: i32 = 2;
pub const MIN_SUBTREE: f64 = 0.02;
/// The most open nodes that one round explores.
pub const NODES_PER_ROUND: usize = 256;
/// With more open nodes than this, those with the highest bounds go first, to limit the memory.
pub const MAX_OPEN_NODES: usize = 200_000;
/// A dive lasts this many cycles for each open node. So early dives are short and raise the lowest
/// bound, and later ones are long enough to hide the overhead of a round.
pub const DIVE_CYCLES_PER_NODE: f64 = 40.0;
/// The search for an automorphism gives up after this many tries, and is skipped on larger floors.
pub const MAX_SYMMETRY_TRIES: usize = 2000;
pub const MAX_SYMMETRY_LOCATIONS: usize = 256;

// The budget

/// Without a time limit the budget is `CYCLES_AT_100 · (n / 100) ^ BUDGET_POWER`, within limits.
pub const CYCLES_AT_100: f64 = 6e9;
pub const BUDGET_POWER: f64 = 2.5;
pub const MIN_CYCLES: f64 = 2e7;
pub const MAX_CYCLES: f64 = 4e10;
/// The share of the allowance that a lower bound may take.
pub const BOUND_SHARE: f64 = 0.05;
/// Branch and bound runs for this many cycles before its progress is judged.
pub const PROOF_TRIAL: f64 = 4e5;
/// It goes on if it expects to end within these cycles, or within this share of a time limit.
pub const PROOF_CYCLES: f64 = 2e8;
pub const PROOF_SHARE: f64 = 0.25;

// Starts

/// Up to this many locations, the problem may be copied with flows and distances exchanged.
pub const MAX_EXCHANGED_LOCATIONS: usize = 1024;
/// The share of the allowance that descents may take before the relaxation's start.
pub const EARLY_DESCENT_SHARE: f64 = 0.02;
/// Up to this many locations, a clustered floor gets a start with its two halves exchanged.
pub const MAX_HALVED_LOCATIONS: usize = 1024;
/// Above `LARGE_FLOOR` locations, a start is dropped if its cost is more than this share of the way
/// from the best start's to a random layout's.
pub const POOR_START: f64 = 0.7;
pub const LARGE_FLOOR: usize = 400;
/// Flows are plotted only if at most this share of all pairs is linked.
pub const MAX_PLOTTED_DENSITY: f64 = 0.3;
/// The number of evenly spaced rotations of a plot that are tried first.
pub const PLOT_ANGLES: usize = 24;
/// Plots give way to the relaxation if they would take more than this share of the allowance.
pub const PLOT_SHARE: f64 = 0.1;
/// The share of the allowance that the relaxation's start may take. It is less where flows attract
/// on an open floor, since annealing finds the large-scale structure there.
pub const RELAXATION_SHARE: f64 = 0.7;
pub const OPEN_RELAXATION_SHARE: f64 = 0.1;
/// That share is multiplied by the share of the gap that the starts have left, or at least by this.
pub const MIN_RELAXATION_GAP: f64 = 0.05;
/// The relaxation is skipped if there is no time for this many steps of mirror descent.
pub const MIN_MIRROR_STEPS: f64 = 7.0;

// Calibration of the temperatures

/// The number of deltas sampled in each tier of pairs.
pub const DELTA_SAMPLES: usize = 40;
/// The pilot anneal takes this many effort units, but at most this share of the allowance.
pub const PILOT_EFFORTS: f64 = 5.0;
pub const PILOT_SHARE: f64 = 0.04;
/// The pilot may always take this many cycles.
pub const MIN_PILOT_CYCLES: f64 = 4e5;
/// There is no pilot if it could not make this many swaps for each facility.
pub const MIN_PILOT_SWAPS: f64 = 25.0;
/// Without a pilot, each facility has about this many acceptable swaps when hot, and when warm.
pub const HOT_SWAPS: f64 = 1.0;
pub const WARM_SWAPS: f64 = 0.25;
/// The pilot ends at the temperature for `COLD_SWAPS`, divided by `PILOT_COOLING`.
pub const COLD_SWAPS: f64 = 0.02;
pub const PILOT_COOLING: f64 = 6.0;
/// It starts at this factor times the larger quantile of `|delta|`, without and with linear costs.
pub const PILOT_FACTOR: f64 = 1.5;
pub const FLOW_QUANTILE: f64 = 0.4;
pub const WHOLE_QUANTILE: f64 = 0.05;
/// Its whole fall in cost is measured from this quantile of the costs in its hottest rounds.
pub const FALL_QUANTILE: f64 = 0.7;

// Epochs

/// The first epoch takes this many effort units, but at most the allowance over the divisor.
pub const FIRST_EPOCH: f64 = 60.0;
pub const FIRST_EPOCH_DIVISOR: f64 = 25.0;
/// Epochs grow by the first factor while under `SHORT_EPOCH` of the allowance, then by the second.
pub const EPOCH_GROWTH: [f64; 2] = [3.0, 6.0];
pub const SHORT_EPOCH: f64 = 0.01;
/// An epoch is the last if the one after it would get less than this share of its full length.
pub const MIN_LAST_EPOCH: f64 = 0.75;
/// Above this many facilities, an epoch has fewer and longer anneals, by this power of the ratio.
pub const LONG_ANNEALS_FROM: f64 = 200.0;
pub const LONG_ANNEALS_POWER: f64 = 1.5;
/// The largest population, and the share of it that is kept from the epoch before.
pub const MAX_POPULATION: usize = 256;
pub const ELITE_SHARE: f64 = 0.14;
/// With fewer searches than this, an epoch has no population and works on its best layout alone.
pub const MIN_SEARCHES: f64 = 16.0;
/// Such an epoch begins with an anneal of this share of its length, and goes on with short ones.
pub const LONG_ANNEAL: f64 = 0.7;
pub const SHORT_ANNEAL: f64 = 1.0 / 16.0;
/// The next long anneal's temperature is multiplied by these after a gain, and after none.
pub const WARMER: f64 = 1.5;
pub const COOLER: f64 = 0.75;
/// The expected share of proposals that at least one SIMD replica accepts.
pub const REPLICA_ACCEPTANCE: f64 = 0.8;
/// Replicas are used if each needs at most this share of an ordinary run's cycles, and if the epoch
/// has time for this many generations of them.
pub const REPLICA_COST: f64 = 0.65;
pub const MIN_GENERATIONS: f64 = 1.5;

// Operators. A pair of values is for a population, and for a single layout.

/// The operators' shares of the work before anything is known. See also [`Strategy::crossover`].
pub const RANDOM_PRIOR: [f64; 2] = [0.05, 0.0];
pub const RELAXATION_PRIOR: [f64; 2] = [0.02, 0.0];
pub const MULTILEVEL_PRIOR: [f64; 2] = [0.15, 0.15];
/// A population reheats a parent only if crossover is switched off.
pub const REHEAT_PRIOR: [f64; 2] = [0.7, 0.5];
/// The first shares of the local searches, where annealing by swaps has a share of 1.
pub const INSERTION_PRIOR: [f64; 2] = [1.0, 4.0];
pub const TABU_PRIOR: [f64; 2] = [0.03, 0.03];
/// On a clustered floor, crossover takes between `0.5 - this` and 0.5 of it from the mother.
pub const CROSSOVER_RANGE: f64 = 0.4;
/// A child's first temperature is the warm one times one of these factors.
pub const WARM_FACTORS: [f64; 7] = [0.06, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0];
/// For a single layout, this replaces [`Temperatures::coolest`].
pub const COOLEST_ALONE: f64 = 0.125;
/// A factor's share is multiplied by this for each doubling above 1, or halving below the coolest.
pub const FACTOR_PRIOR: f64 = 0.2;
/// The largest factor by which gains change a share: of operators and temperatures; of searches.
pub const MAX_ADAPTATION: f64 = 6.0;
pub const MAX_SEARCH_ADAPTATION: f64 = 20.0;
/// A child earns `min((gain / typical gain) ^ GAIN_POWER, MAX_GAIN) · novelty ^ NOVELTY_POWER`. Its
/// novelty, at most 1, is its Hamming distance from its parent over the population's spacing.
pub const GAIN_POWER: f64 = 0.7;
pub const MAX_GAIN: f64 = 4.0;
pub const NOVELTY_POWER: f64 = 1.5;
/// The typical gain is a moving geometric mean, in which the latest gain has this weight.
pub const GAIN_SMOOTHING: f64 = 0.2;
/// An anneal's first temperature varies at random by up to this factor either way.
pub const TEMPERATURE_NOISE: f64 = 1.41;
/// The last temperature of an anneal by insertions, over that of one by swaps.
pub const INSERTION_COOLING: f64 = 0.1;
/// An effort unit of annealing counts at most this many facilities.
pub const MAX_UNIT_FACILITIES: usize = 400;

// Multilevel search

/// Multilevel search needs at least this many locations.
pub const MULTILEVEL_FROM: usize = 40;
/// No level has more groups than this.
pub const MAX_COARSE_GROUPS: f64 = 100.0;
/// Each level's groups are this many times smaller than those of the level before.
pub const REFINEMENT: f64 = 4.0;
/// The coarsest level starts up to this many times hotter than the others.
pub const MAX_COARSE_FACTOR: f64 = 4.0;
/// A level's last temperature over its first, and its length in effort units.
pub const LEVEL_COOLING: f64 = 0.1;
pub const LEVEL_EFFORTS: f64 = 2.0;
/// After the halves of a floor are exchanged, this many of the costliest facilities are moved.
pub const HALF_REPAIRS: usize = 2;

// Decomposition into clusters

/// A decomposition needs this many regions, with at least this modularity.
pub const MIN_REGIONS: usize = 3;
pub const MIN_MODULARITY: f64 = 0.25;
/// At least this share of the pairs of regions must have room for each other's facilities.
pub const MIN_EXCHANGEABLE: f64 = 0.25;
/// The finest scale has about this many clusters, of at least this many locations.
pub const MAX_CLUSTERS: usize = 64;
pub const MIN_CLUSTER_SIZE: usize = 3;
/// The cache of sublayouts is emptied when it holds more than this many.
pub const MAX_SUBLAYOUTS: usize = 20_000;
/// A sublayout's anneal: the range of its first temperature and its last one, as multiples of the
/// warm temperature, and its length in effort units.
pub const SUBLAYOUT_HOT: [f64; 2] = [8.0, 32.0];
pub const SUBLAYOUT_COLD: f64 = 2.0;
pub const SUBLAYOUT_EFFORTS: f64 = 6.0;
/// The number of anneals in one decomposition, for each pair of a group and a region.
pub const SUBLAYOUT_TRIES: usize = 2;
/// After `k` tries, a sublayout is assumed to improve by up to `OPTIMISM / √k` of its cost.
pub const OPTIMISM: f64 = 0.5;
/// No anneals begin after this share of the time or work that was left.
pub const DECOMPOSITION_SHARE: f64 = 0.7;
/// The other operators' work between two decompositions, as a multiple of the last one's work. It
/// is `PAUSE` after a gain. Otherwise it grows by `PAUSE_GROWTH`, up to `MAX_PAUSE`.
pub const PAUSE: f64 = 0.5;
pub const PAUSE_GROWTH: f64 = 1.3;
pub const MAX_PAUSE: f64 = 100.0;

// The choice of strategy

/// Above this many locations a tabu move, which updates every pair, costs too much.
pub const TABU_LOCATIONS: usize = 400;
/// Tabu search replaces annealing if both matrices have a lower coefficient of variation than this.
pub const TABU_VARIATION: f64 = 0.9;
/// A floor is clustered if its `closeness` is below the first value, and open up to the second.
pub const CLUSTERED_BELOW: f64 = 0.55;
pub const OPEN_BELOW: f64 = 1.6;

/// How the search spends its time on one family of problems.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// The temperatures of annealing, or `None` for tabu search.
    pub annealing: Option<Temperatures>,
    /// An epoch of `e` effort units is cut into `searches.0 · e ^ searches.1` local searches.
    pub searches: (f64, f64),
    /// The size of the population is this times the square root of the number of searches.
    pub population: f64,
    /// As an epoch begins, members must differ in this share of the facilities.
    pub spacing: f64,
    /// Crossover's share of the work before anything is known.
    pub crossover: f64,
    /// Up to this share of a child's facilities are swapped at random.
    pub mutation: f64,
    pub clustered: bool,
}

/// A temperature is given as the share of the pilot's fall in cost that was still to come at it.
#[derive(Clone, Copy, Debug)]
pub struct Temperatures {
    /// The first temperature for a random layout.
    pub hot: f64,
    /// The usual first temperature for a child.
    pub warm: f64,
    /// Factors of the warm temperature from this up to 1 are equally likely at first.
    pub coolest: f64,
    /// The last temperature over a child's first.
    pub cooling: f64,
}

/// An evenly filled floor gets few, long anneals that rearrange much of each child.
pub const OPEN_FLOOR: Strategy = Strategy {
    annealing: Some(Temperatures { hot: 0.55, warm: 0.15, coolest: 1.0, cooling: 0.42 }),
    searches: (4.5, 0.55),
    population: 0.72,
    spacing: 0.6,
    crossover: 0.8,
    mutation: 0.05,
    clustered: false,
};

/// On a row, long distances make the whole fall in cost large, so children need to start cooler.
pub const SINGLE_ROW: Strategy = Strategy {
    annealing: Some(Temperatures { hot: 0.37, warm: 0.1, coolest: 0.3, cooling: 0.4 }),
    ..OPEN_FLOOR
};

/// A clustered floor gets many short, cool anneals that only repair what the operator disturbed.
pub const CLUSTERED: Strategy = Strategy {
    annealing: Some(Temperatures { hot: 0.55, warm: 0.028, coolest: 0.25, cooling: 0.25 }),
    searches: (13.0, 0.7),
    population: 0.55,
    spacing: 0.85,
    crossover: 0.65,
    mutation: 0.05,
    clustered: true,
};

/// Two dense, even matrices with no geometry get long tabu searches from very different parents.
pub const UNSTRUCTURED: Strategy = Strategy {
    annealing: None,
    searches: (0.55, 0.7),
    population: 0.8,
    spacing: 0.82,
    crossover: 0.95,
    mutation: 0.0,
    clustered: false,
};
