//! Which facility stands at which location, looked up either way.

/// A layout and its inverse. Every empty location holds the same dummy facility, number `n`.
///
/// The kernels index without bounds checks, and rely on two invariants: each place is below the
/// number of locations, and each occupant is below `Model::occupants`.
pub struct Occupancy<'a> {
    place: Vec<u32>,
    occupant: Vec<u32>,
    allowed: Option<&'a [bool]>,
}

impl<'a> Occupancy<'a> {
    pub fn new(layout: &[u32], locations: usize, allowed: Option<&'a [bool]>) -> Self {
        let mut occupant = vec![layout.len() as u32; locations];
        for (&at, facility) in layout.iter().zip(0..) {
            let earlier = std::mem::replace(&mut occupant[at as usize], facility);
            assert_eq!(earlier as usize, layout.len(), "two facilities share a location");
        }
        Self { place: layout.iter().copied().chain([0]).collect(), occupant, allowed }
    }

    #[inline(always)]
    pub fn layout(&self) -> &[u32] {
        &self.place[..self.place.len() - 1]
    }

    #[inline(always)]
    pub fn locations(&self) -> usize {
        self.occupant.len()
    }

    #[inline(always)]
    pub(super) fn by_location(&self) -> &[u32] {
        &self.occupant
    }

    /// The facilities at two locations. Panics unless both locations exist.
    #[inline(always)]
    pub fn occupants(&self, first: usize, second: usize) -> (usize, usize) {
        (self.occupant[first] as usize, self.occupant[second] as usize)
    }

    /// Whether each occupant may stand at the other's location.
    #[inline(always)]
    pub fn permits(&self, first: usize, second: usize) -> bool {
        let Some(allowed) = self.allowed else { return true };
        let (r, s) = self.occupants(first, second);
        // The dummy facility has no row in the mask, and may stand anywhere.
        let may = |facility: usize, at: usize| allowed.get(facility * self.locations() + at);
        may(r, second) != Some(&false) && may(s, first) != Some(&false)
    }

    #[inline(always)]
    pub fn swap(&mut self, first: usize, second: usize) {
        let (r, s) = self.occupants(first, second);
        (self.occupant[first], self.occupant[second]) = (s as u32, r as u32);
        (self.place[r], self.place[s]) = (second as u32, first as u32);
    }
}
