//! Which weld is which in two revisions, and what is a change. `compare` and the register share this.

mod difference;
mod matching;
mod state;

pub use self::difference::{Aspect, Difference, differences, in_values, in_words};
pub use self::matching::{Match, MatchedBy, Matches, OldWeld, Shift, ShiftSearch, match_welds};
pub use self::state::{JoinedParts, SAME_PLACE, WeldState, global_id_key};
