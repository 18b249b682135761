//! Finds the repository's example studies, which the library embeds.
//!
//! `bundled` is a link to them, which `cargo package` replaces with a copy. Git for Windows checks a
//! link out as a plain file, so there they are taken from the top of the repository.

fn main() {
    let folder =
        if std::path::Path::new("bundled").is_dir() { "bundled" } else { "../../examples" };
    println!("cargo::rustc-env=BUNDLED={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
