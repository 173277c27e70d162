//! Clause by clause, with values that are read off the specifications. Each grant runs on the model,
//! the `cpu` engine and the RTL. docs/conformance.md lists the clauses.

mod beams;
mod carriers;
mod checker;
mod coding;
mod compact;
mod configured;
mod csi;
mod derived;
mod frequency;
mod groups;
mod ldpc;
mod linked;
mod mask;
mod ports;
mod redcap;
mod satellite;
mod several;
mod signals;
mod slots;
mod time;
mod unified;
mod uplink;

#[test]
fn the_conformance_page_lists_exactly_these_tests() {
    use std::collections::BTreeSet;
    let listing =
        std::process::Command::new(std::env::current_exe().unwrap()).arg("--list").output();
    let listing = String::from_utf8(listing.unwrap().stdout).unwrap();
    let tests = listing.lines().filter_map(|line| line.strip_suffix(": test")?.split_once("::"));
    let listed = include_str!("../../../docs/conformance.md")
        .lines()
        .filter_map(|row| row.strip_suffix("` |")?.rsplit_once(" | `"))
        .flat_map(|(_, cell)| cell.split("`, `"))
        .filter(|name| name.contains('_'));
    assert_eq!(BTreeSet::from_iter(listed), tests.map(|(_, name)| name).collect());
}
