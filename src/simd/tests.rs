//! AVX2 against the portable kernels.
