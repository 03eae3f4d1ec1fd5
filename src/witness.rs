//! A problem on which a strategy diverges.

use crate::solver::{Options, solve};
use crate::strategy::{Ring, Strategy};
use crate::types::Verdict;

impl Strategy {
    /// The text of a problem that was run under this strategy and diverged.
    ///
    /// `None` if the strategy [terminates](Self::terminates), or if its copies keep the solver from
    /// ever holding one of its shortest rings.
    pub fn witness(&self) -> Option<String> {
        self.diverging_ring().map(|(_, text)| text)
    }

    pub(crate) fn diverging_ring(&self) -> Option<(Ring, String)> {
        let options = Options::default().strategy(self.clone());
        let diverges = |text: &str| {
            crate::parse("ring", text).is_ok_and(|ring| solve(&ring[0], &options).verdict() == Verdict::Diverges)
        };
        self.rings().into_iter().map(|(ring, item)| (ring.clone(), ring.problem(item))).find(|(_, text)| diverges(text))
    }
}
