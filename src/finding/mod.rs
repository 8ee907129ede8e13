//! What every layer may say: findings, changes and the upgrade summary.

mod catalogue;
mod change;
mod datum;
mod found;
mod location;
mod log;
mod remedy;
pub mod safe;
mod sentence;
mod severity;

pub use self::catalogue::{Code, Fact, sentences};
pub use self::change::{Action, Change, NamedValue};
pub use self::datum::{Datum, decimal, fold, tidy, with_plain_spaces};
#[cfg(feature = "report")]
pub use self::datum::{natural, yes_or_no};
pub use self::found::Finding;
pub use self::location::{Id, Place, Subject};
pub use self::log::{Log, Places, Upgrade, most_frequent_first};
pub use self::remedy::Remedy;
pub use self::sentence::Quoted;
pub use self::severity::Severity;
