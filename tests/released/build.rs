//! Build scripts as they were written for each release.

use mal_compile::{Build, Error};

fn main() -> Result<(), Error> {
    Build::new("e58a279/generated/garden.cfg")
        .learned("e58a279/generated/garden.learned")
        .fallback(true)
        .name("e58a279_garden")
        .compile()
}
