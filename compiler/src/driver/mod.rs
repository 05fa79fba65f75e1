//! The compiler as a library that works in memory. Build scripts, the macro and the commands are its clients.
//!
//! A `Document` is loaded as a `LoadedGrammar`, which `passes` turns into a `CompiledParser`. That gives Rust
//! source, or an `Interpreter`. Only `includes` reads files: those that the settings do not hold.

mod clashes;
mod compiled;
#[cfg(feature = "parse")]
mod complaint;
mod firm;
#[cfg(feature = "import")]
mod import;
mod includes;
#[cfg(feature = "parse")]
mod interpreter;
mod judge;
mod load;
mod outcome;
pub(crate) mod passes;
mod predicates;
#[cfg(feature = "cli")]
mod races;
mod settings;
#[cfg(test)]
mod tests;
mod verify;

#[cfg(test)]
pub(crate) use clashes::find_clashes;
pub use compiled::CompiledParser;
#[cfg(feature = "cli")]
pub(crate) use complaint::complaint;
#[cfg(feature = "import")]
pub use import::import;
pub(crate) use includes::included_files;
#[cfg(feature = "parse")]
pub use interpreter::Interpreter;
pub use load::LoadedGrammar;
pub(crate) use outcome::Outcome;
#[cfg(feature = "cli")]
pub(crate) use races::RaceUse;
pub(crate) use settings::Kind;
pub use settings::Settings;
