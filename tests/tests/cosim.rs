//! Every engine against the model, on constrained-random input.

use nrgrid_tests::cosim::{LIFETIME, cpu_round, rounds, sim_round};

#[test]
fn the_rtl_matches_the_model_on_40000_grants_that_hit_every_coverage_point() {
    let tally = rounds(0..40, |seed| sim_round(seed, LIFETIME, None))
        .unwrap_or_else(|fault| panic!("{fault}"));
    assert_eq!(tally.holes(), [""; 0]);
}

fn cpu_matches(simd: &str) {
    let tally =
        rounds(0..60, |seed| cpu_round(seed, simd)).unwrap_or_else(|fault| panic!("{fault}"));
    assert_eq!(tally.holes(), [""; 0]);
}

#[test]
fn the_portable_cpu_engine_matches_the_model() {
    cpu_matches("portable");
}

/// A processor that lacks an instruction set has to be refused it, and the output says so.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_vector_cpu_engines_match_the_model() {
    use std::io::Write;
    for (simd, present) in [
        ("avx2", is_x86_feature_detected!("avx2")),
        ("avx512", is_x86_feature_detected!("avx512vpopcntdq")),
    ] {
        if present {
            cpu_matches(simd);
        } else {
            assert!(cpu_round(0, simd).is_err_and(|fault| fault.contains("NRGRID_SIMD")));
            writeln!(
                std::io::stderr(),
                "\nNOT RUN: this processor lacks {simd}; scripts/avx512 emulates one that has it"
            )
            .unwrap();
        }
    }
}
