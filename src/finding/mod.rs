//! What every layer may say: findings, changes and the upgrade summary.

mod change;
mod code;
mod datum;
mod found;
mod log;
mod place;

pub use self::change::{Action, Cell, Change};
pub use self::code::{Code, Severity};
pub use self::datum::{Datum, fold};
pub use self::found::Finding;
pub use self::log::{Log, Places, Upgrade};
pub use self::place::{Id, Place, Subject};
