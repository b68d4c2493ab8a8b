//! Tables against brute force.
