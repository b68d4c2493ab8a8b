//! With the `header` feature, writes the C header into `OUT_DIR`. `scripts/header` copies it from there.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    write_header();
}

#[cfg(feature = "header")]
fn write_header() {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let mut config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is readable");
    let version = env!("CARGO_PKG_VERSION");
    config.after_includes =
        Some(format!("\n/** The release of this header; see `nest_version`. */\n#define NEST_VERSION \"{version}\""));
    let header = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate();
    let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    header.expect("src/ffi can be parsed").write_to_file(folder.join("nest.h"));
}
