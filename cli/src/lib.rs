//! The `nest` command as a library, for its own tests and fuzzers.
//!
//! The command line and the file formats are the stable interface; the items of this crate are not.

pub mod edge;
pub mod figures;
pub mod files;
pub mod format;
pub mod json;
pub mod measure;
pub mod model;
pub mod svg;
pub mod units;
pub mod verify;
