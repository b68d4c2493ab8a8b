//! The published methods. Each starts from the first layout and shortens the strip, or the last sheet.

mod strip;
