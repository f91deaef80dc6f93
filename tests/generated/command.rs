//! `fairc compile`.

use crate::case::EXAMPLES;
use crate::support::Sandbox;

fn compiled(name: &str, options: &str) -> String {
    let sandbox = Sandbox::new().example(&format!("{name}.fair"));
    let output = sandbox
        .run(&format!("compile {name}.fair {options}"))
        .exits(0);
    assert_eq!(output.stderr, "");
    output.stdout
}

#[test]
fn writes_the_same_bytes_on_every_run_and_to_a_file() {
    for name in EXAMPLES {
        let sandbox = Sandbox::new().example(&format!("{name}.fair"));
        let path = sandbox.path(&format!("{name}.fair"));
        let output = sandbox.run(&format!("compile {} -o out.rs", path.display()));
        assert_eq!(output.exits(0).stdout, "");
        assert!(sandbox.read("out.rs") == compiled(name, "").as_bytes());
    }
}

#[test]
fn writes_nothing_that_can_abort_or_allocate() {
    for name in EXAMPLES {
        let module = compiled(name, "");
        let banned = "unsafe panic! unreachable! assert! .unwrap() .expect( Vec< Box< String std::";
        for word in banned.split(' ') {
            assert!(!module.contains(word), "{name} has {word}");
        }
    }
}

#[test]
fn holds_only_the_bounds_that_the_spec_needs() {
    let signs = [
        "fn clopper_pearson",
        "fn joint",
        "fn mixing_pointwise",
        "struct Urn",
    ];
    let found = |name, options| {
        let module = compiled(name, options);
        signs.map(|sign| module.contains(sign))
    };
    assert_eq!(found("compas", ""), [true, false, false, false]);
    assert_eq!(found("lending", ""), [false, true, false, false]);
    assert_eq!(found("hypercube", ""), [false, false, true, false]);
    assert_eq!(
        found("lending", "--method classic"),
        [false, false, false, true]
    );
}

#[test]
fn takes_its_options() {
    let classic = compiled("lending", "--method classic --seed 77 --confidence 0.99");
    assert!(classic.contains("Self::with_seed(77)") && classic.contains("probability 0.99"));
    assert!(compiled("lending", "--no-std").contains("libm::log("));
    assert!(!compiled("lending", "").contains("libm"));
}

#[test]
fn a_spec_with_errors_leaves_the_output_as_it_was() {
    let sandbox = Sandbox::new()
        .file(
            "bad.fair",
            "event { ok: bool } assume independent measure m = P(okk)",
        )
        .file("out.rs", "earlier");
    let output = sandbox.run("compile bad.fair -o out.rs").exits(1);
    output.says("okk").says("bad.fair:1:");
    assert_eq!(sandbox.read("out.rs"), b"earlier");
}

#[test]
fn never_writes_over_the_spec() {
    let sandbox = Sandbox::new().example("coins.fair");
    let before = sandbox.read("coins.fair");
    let output = sandbox.run("compile coins.fair -o ./coins.fair");
    output.exits(2).says("is the spec itself");
    assert_eq!(sandbox.read("coins.fair"), before);
}

#[test]
fn names_a_folder_that_is_not_there() {
    let sandbox = Sandbox::new().example("coins.fair");
    let output = sandbox.run("compile coins.fair -o absent/out.rs");
    output.exits(1).says("absent/out.rs");
}
