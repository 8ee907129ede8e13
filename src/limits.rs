//! Bounds on what an input may ask of the machine. `docs/inputs.md` states them for users.

/// Lists within lists in a STEP record. IFC itself needs four.
pub const STEP_DEPTH: usize = 128;

/// Elements within elements. ifcXML for IFC4 nests whole object trees.
pub const XML_DEPTH: usize = 10_000;

/// Bytes that the entities of an XML document's DOCTYPE may expand to, in all.
pub const XML_EXPANSION: usize = 1 << 20;

/// Bytes that an archive's model may unpack to.
pub const UNPACKED_SIZE: u64 = 16 << 30;

/// Unpacked bytes for each packed one. Models shrink 5 to 20 times; deflate allows 1032.
pub const UNPACKED_RATIO: u64 = 200;

/// The ratio does not apply to a model below this size.
pub const UNPACKED_GRACE: u64 = 32 << 20;

/// How far a chain of references is followed (units, curves, nested styles), so that a cycle ends.
pub const REFERENCE_DEPTH: usize = 16;

/// How far placements within placements, and assemblies within assemblies, are followed.
pub const PLACEMENT_DEPTH: usize = 64;

/// The curves and corners of one weld's shape. Items that refer to each other many times over must
/// not take for ever.
pub const SHAPE_BUDGET: usize = 100_000;

/// Records within records of a part's shape. A plate with many cuts has a level for each.
#[cfg(feature = "report")]
pub const SHAPE_DEPTH: usize = 400;
