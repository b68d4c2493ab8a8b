//! The `nest` command as a library, for its own tests and fuzzers.
//!
//! The command line and the file formats are the stable interface; the items of this crate are not.

pub mod model;
pub mod units;
