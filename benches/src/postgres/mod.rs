//! `postgres`: PostgreSQL's own grammar, imported, beside libpg_query on the statements of its regression suite.
//!
//! Each statement is one call, whose tree is built and freed in the time.

#[cfg(postgres_generated)]
mod compare;
#[cfg(postgres_generated)]
mod peer;
#[cfg(postgres_generated)]
mod statements;

use crate::harness::Bench;

pub fn run(bench: &Bench) {
    if bench.wants("postgres-no-corpus") {
        #[cfg(postgres_generated)]
        compare::run(bench);
        #[cfg(not(postgres_generated))]
        bench.skip("postgres", "it needs `.ci/run install`, and then `touch benches/build.rs`");
    }
}
