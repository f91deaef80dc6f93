//! Generates the parser from `grammar/`, and lists the runtime's items for `emit` to copy from.

mod items;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    list_runtime(&out_dir.join("runtime_files.rs"))?;
    println!("cargo::rerun-if-changed=grammar");
    let mut parser = lalrpop::Configuration::new();
    parser.set_in_dir("grammar").set_out_dir(out_dir).process()
}

/// Writes a slice with the part, the name and the items of each file that can be copied from.
fn list_runtime(output: &Path) -> std::io::Result<()> {
    let read = |path: &str| {
        println!("cargo::rerun-if-changed={path}");
        // Git can check files out with Windows line ends.
        fs::read_to_string(path).map(|text| text.replace("\r\n", "\n"))
    };
    let mut files = Vec::new();
    for (part, folder) in [
        ("Runtime", "runtime"),
        ("Cases", "cases"),
        ("Ranks", "ranks"),
    ] {
        let declarations = read(&format!("src/{folder}/mod.rs"))?;
        let modules = declarations
            .lines()
            .filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
        files.extend(modules.map(|name| (part, folder, name.to_owned())));
    }
    files.push(("Inputs", "emit/support", "inputs".to_owned()));
    files.push(("Runtime", "emit/support", "libm".to_owned()));
    let mut entries = String::new();
    for (part, folder, name) in files {
        let items = items::of_file(&read(&format!("src/{folder}/{name}.rs"))?);
        entries += &format!("(Part::{part}, {name:?}, {items}),\n");
    }
    fs::write(output, format!("&[{entries}]"))
}
