//! What every layer may say: findings, changes and the upgrade summary.

mod change;
mod code;
mod datum;
pub mod fact;
mod found;
mod log;
mod place;
mod remedy;
pub mod safe;

pub use self::change::{Action, Cell, Change};
pub use self::code::{Code, Severity};
pub use self::datum::{Datum, fold, natural};
pub(crate) use self::fact::fact;
pub use self::fact::{Fact, Quoted};
pub use self::found::Finding;
pub use self::log::{Log, Places, Upgrade};
pub use self::place::{Id, Place, Subject};
pub use self::remedy::Remedy;
