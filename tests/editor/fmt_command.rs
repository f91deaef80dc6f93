//! `fairc fmt`.

use crate::support::Sandbox;

const UNTIDY: &str = "// é\nlet x=1\n";
const TIDY: &str = "// é\nlet x = 1\n";

#[test]
fn check_names_the_first_line_and_changes_nothing() {
    let sandbox = Sandbox::new().file("a.fair", UNTIDY).file("b.fair", TIDY);
    let output = sandbox.run("fmt --check a.fair b.fair").exits(1);
    assert_eq!(output.stderr, "a.fair:2: not formatted\n");
    assert_eq!(sandbox.read("a.fair"), UNTIDY.as_bytes());
    sandbox.run("fmt a.fair b.fair").exits(0);
    assert_eq!(sandbox.read("a.fair"), TIDY.as_bytes());
    assert_eq!(sandbox.run("fmt --check a.fair b.fair").exits(0).stderr, "");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let sandbox = Sandbox::new();
    for (command, input) in [("fmt", UNTIDY), ("fmt -", UNTIDY), ("fmt -", TIDY)] {
        assert_eq!(sandbox.run_with_input(command, input).exits(0).stdout, TIDY);
    }
    assert_eq!(
        sandbox
            .run_with_input("fmt --check", UNTIDY)
            .exits(1)
            .stdout,
        ""
    );
    assert_eq!(
        sandbox.run_with_input("fmt", "let x = (").exits(1).stdout,
        ""
    );
}

#[test]
fn a_file_that_cannot_be_formatted_is_untouched_and_the_others_are_formatted() {
    let broken: [&[u8]; 3] = [
        b"let x=1\nlet y=(",
        "let x=1 − 2".as_bytes(),
        b"let x=1 // \xe9",
    ];
    for bytes in broken {
        let sandbox = Sandbox::new().file("a.fair", bytes).file("b.fair", UNTIDY);
        let output = sandbox.run("fmt a.fair absent.fair b.fair").exits(1);
        output
            .says("a.fair: left as it is")
            .says("cannot read absent.fair");
        assert_eq!(sandbox.read("a.fair"), bytes);
        assert_eq!(sandbox.read("b.fair"), TIDY.as_bytes());
    }
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in forms {
        let sandbox = Sandbox::new().file("a.fair", encode(UNTIDY));
        sandbox.run("fmt a.fair").exits(0);
        assert_eq!(sandbox.read("a.fair"), encode(TIDY));
        sandbox.run("fmt --check a.fair").exits(0);
    }
}

#[test]
fn a_folder_gives_its_specs_apart_from_hidden_ones() {
    let sandbox = Sandbox::new();
    for folder in ["specs/inner", "specs/.git", "empty"] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    let files = [
        ("specs/inner/a.fair", TIDY),
        ("specs/.git/b.fair", UNTIDY),
        ("specs/c.txt", UNTIDY),
    ];
    files
        .iter()
        .for_each(|(name, _)| sandbox.write(name, UNTIDY));
    sandbox.run("fmt specs").exits(0);
    for (name, expected) in files {
        assert_eq!(sandbox.read(name), expected.as_bytes(), "{name}");
    }
    sandbox
        .run("fmt --check empty")
        .exits(1)
        .says("empty holds no `.fair` file");
}

#[test]
fn a_read_only_file_is_refused() {
    let sandbox = Sandbox::new().file("a.fair", UNTIDY);
    let mut permissions = sandbox.path("a.fair").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("a.fair"), permissions).unwrap();
    sandbox.run("fmt a.fair").exits(1).says("read-only");
    assert_eq!(sandbox.read("a.fair"), UNTIDY.as_bytes());
}
