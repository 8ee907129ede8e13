//! What every layer may say: findings, changes and the upgrade summary.

mod change;
mod code;
mod datum;
pub mod fact;
mod found;
mod location;
mod log;
mod remedy;
pub mod safe;

pub use self::change::{Action, Cell, Change};
pub use self::code::{Code, Severity};
#[cfg(feature = "report")]
pub use self::datum::natural;
pub use self::datum::{Datum, decimal, fold, tidy, with_plain_spaces};
pub(crate) use self::fact::fact;
pub use self::fact::{Fact, Quoted};
pub use self::found::Finding;
pub use self::location::{Id, Place, Subject};
pub use self::log::{Log, Places, Upgrade};
pub use self::remedy::Remedy;
