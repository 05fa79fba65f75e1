//! mal beside its peers: `mal-bench [--json] [--rounds N] [CASE…]`. A case runs if its name holds a CASE.

#[cfg(feature = "atis")]
mod atis;
#[cfg(feature = "ccg")]
mod ccg;
#[cfg(feature = "chart")]
mod chart;
mod cold_build;
#[cfg(feature = "generated")]
mod generated;
pub mod harness;
#[cfg(feature = "induce")]
mod induce;
#[cfg(feature = "javascript")]
mod javascript;
#[cfg(feature = "learn")]
mod learn;
#[cfg(feature = "postgres")]
mod postgres;
#[cfg(feature = "python")]
mod python;

use std::process::ExitCode;

use harness::Bench;

const SUITES: &[fn(&Bench)] = &[
    #[cfg(feature = "generated")]
    generated::run,
    #[cfg(feature = "python")]
    python::run,
    #[cfg(feature = "javascript")]
    javascript::run,
    #[cfg(feature = "postgres")]
    postgres::run,
    #[cfg(feature = "atis")]
    atis::run,
    #[cfg(feature = "chart")]
    chart::run,
    #[cfg(feature = "ccg")]
    ccg::run,
    #[cfg(feature = "induce")]
    induce::run,
    #[cfg(feature = "learn")]
    learn::run,
    cold_build::run,
];

fn main() -> ExitCode {
    let outcome = Bench::from_arguments(std::env::args().skip(1)).and_then(|bench| {
        SUITES.iter().for_each(|suite| suite(&bench));
        bench.finish()
    });
    outcome.map_or_else(
        |message| {
            eprintln!("error: {message}\nusage: mal-bench [--json] [--rounds N] [CASE…]");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
