//! The map number and the piece that name each weld, on the map, in the register and on the steel.
//!
//! `B1/3` names a joint of the mark B1, in all its equal pieces. A weld keeps its number and its piece
//! for as long as the piece keeps its mark, and neither is ever given to another weld.

mod joints;
mod label;
mod numbering;

#[cfg(feature = "map")]
pub use self::joints::{SAME_JOINT, half_turns};
pub use self::label::{Highest, Label, MapNumber, UsedNumbers};
pub use self::numbering::{EarlierNumber, Numbering};
