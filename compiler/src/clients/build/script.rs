//! One run of a build script.
//!
//! A stamp under `OUT_DIR` holds the hashes of the inputs and of the output, then the warnings. While both hashes
//! hold, a run only repeats the warnings, so a script with many grammars pays only for those that changed.

use std::ffi::OsString;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Build, cache, manifest};
use crate::base::{Diagnostic, Diagnostics, Error};
use crate::driver::Kind;
use crate::text;

impl Build {
    /// Writes the parser, and gives cargo the warnings and the files to watch.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or written or has errors, a conflict is left undecided, or a limit is passed.
    /// An earlier parser then stays as it was.
    pub fn compile(mut self) -> Result<(), Error> {
        let feature =
            |(name, _): (OsString, _)| Some(name.to_str()?.strip_prefix("CARGO_FEATURE_")?.to_owned());
        self.settings.features.extend(std::env::vars_os().filter_map(feature));
        self.settings.features.sort();
        let out_dir = std::env::var_os("OUT_DIR").map(PathBuf::from);
        if is_lalrpop(self.grammar()) {
            let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
            let of_package = || manifest::lalrpop_version(&package, &mut |path| watch(path, &mut tell_cargo));
            self.code.lalrpop_version = self.lalrpop_version.unwrap_or_else(of_package);
        }
        run(&self, out_dir.as_deref(), &mut tell_cargo)
    }
}

pub(super) fn tell_cargo(directive: &str) {
    let prefix = directive_prefix(&std::env::var("CARGO_PKG_RUST_VERSION").unwrap_or_default());
    println!("{}", directive.replacen("cargo::", prefix, 1));
}

/// Cargo refuses `cargo::` from a package that declares a `rust-version` before 1.77.
fn directive_prefix(rust_version: &str) -> &'static str {
    let minor = rust_version.strip_prefix("1.").and_then(|rest| rest.split('.').next()?.parse::<u32>().ok());
    if minor.is_some_and(|minor| minor < 77) { "cargo:" } else { "cargo::" }
}

/// Generates the parser. `tell` gets each line for cargo.
pub(super) fn run(build: &Build, out_dir: Option<&Path>, tell: &mut dyn FnMut(&str)) -> Result<(), Error> {
    let inputs = build.inputs();
    for input in &inputs {
        watch(input, tell);
    }
    let output = output_path(build, out_dir)?;
    text::refuse_overwrite(&output, &inputs)?;
    if let Some(folder) = output.parent().filter(|_| is_lalrpop(build.grammar())) {
        fs::create_dir_all(folder).map_err(|error| text::io_error("create", folder, &error))?;
    } else if build.output.is_none() {
        write_alias(&output)?;
    }

    let mut fingerprint = cache::fingerprint();
    (format!("{build:?}"), text::documents(&inputs, &build.settings.limits)?).hash(&mut fingerprint);
    let of_inputs = fingerprint.finish();
    let header = |code: &[u8]| format!("{of_inputs:016x} {:016x}\n", hash(code));
    let cache = out_dir.map(|folder| folder.join("mal-cache"));
    let stamp = cache.as_ref().map(|cache| cache.join(format!("{:016x}.stamp", hash(&output))));
    let earlier = fs::read(&output).ok();
    if let Some(stamp) = stamp.as_ref().and_then(|path| fs::read_to_string(path).ok())
        && let Some(warnings) = earlier.as_ref().and_then(|code| stamp.strip_prefix(&header(code)))
    {
        warn(warnings, tell);
        return Ok(());
    }

    let mut diagnostics = Diagnostics::default();
    let generated = generate(build, cache.as_deref(), tell, &mut diagnostics);
    let warnings: String = diagnostics.take().iter().map(|warning| warning.text() + "\n").collect();
    warn(&warnings, tell);
    let code = generated?;
    if earlier.as_deref() != Some(code.as_bytes()) {
        text::write_atomic(&output, code.as_bytes())?;
    }
    if let Some((cache, stamp)) = cache.zip(stamp) {
        // Without a stamp, the next run is only slower.
        _ = fs::create_dir_all(cache);
        _ = text::write_atomic(&stamp, (header(code.as_bytes()) + &warnings).as_bytes());
    }
    Ok(())
}

pub(super) fn watch(path: &Path, tell: &mut dyn FnMut(&str)) {
    tell(&format!("cargo::rerun-if-changed={}", watchable(path)));
}

/// Cargo reads lines of UTF-8. For a path that cannot be written so, it watches the nearest folder that can.
fn watchable(path: &Path) -> &str {
    let is_plain = |text: &&str| !text.contains(['\n', '\r']) && text.trim() == *text;
    path.ancestors().filter_map(Path::to_str).find(is_plain).filter(|text| !text.is_empty()).unwrap_or(".")
}

/// A keyword is no module's name, so `type.mal` is included as `r#type`, and `self.mal` as `self_`.
fn write_alias(output: &Path) -> Result<(), Error> {
    let name = output.file_stem().unwrap_or_default().to_string_lossy();
    let is_name = |text: &str| text != "gen" && syn::parse_str::<syn::Ident>(text).is_ok();
    let alias = match &*name {
        _ if is_name(&name) => return Ok(()),
        "self" | "Self" | "super" | "crate" | "_" => format!("{name}_.rs"),
        _ => format!("r#{name}.rs"),
    };
    let contents = format!("::core::include!({:?});\n", format!("{name}.rs"));
    let path = output.with_file_name(alias);
    if fs::read_to_string(&path).is_ok_and(|earlier| earlier == contents) {
        return Ok(());
    }
    text::write_atomic(&path, contents.as_bytes())
}

fn generate(
    build: &Build,
    cache: Option<&Path>,
    tell: &mut dyn FnMut(&str),
    diagnostics: &mut Diagnostics,
) -> Result<String, Error> {
    let loaded = build.load(None, diagnostics)?;
    let parser = build.decide(&loaded, cache, diagnostics)?;
    // A word grammar drops thousands, so these are no warnings. `cargo build -vv` shows them.
    for (rule, _) in parser.outcome.learned.dropped() {
        tell(&format!("dropped: {}", loaded.language.grammar.rule_text(rule).replace('\n', " ")));
    }
    parser.to_rust(&build.code)
}

fn output_path(build: &Build, out_dir: Option<&Path>) -> Result<PathBuf, Diagnostic> {
    /// The grammar behind each output of this process.
    static CLAIMED: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());
    let output = match (&build.output, out_dir) {
        (Some(path), _) => path.clone(),
        (None, Some(folder)) => {
            folder.join(build.name.clone().unwrap_or_else(|| module_name(build.grammar())) + ".rs")
        }
        (None, None) => {
            let error = Diagnostic::error("`OUT_DIR` is not set, so this is no build script");
            return Err(error.help("call this from build.rs, or say where the parser goes with `.output(…)`"));
        }
    };
    let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, first)) =
        claimed.iter().find(|(path, grammar)| *path == output && *grammar != build.grammar())
    {
        let (first, second) = (first.display(), build.grammar().display());
        let error =
            Diagnostic::error(format!("`{first}` and `{second}` would both write `{}`", output.display()));
        return Err(error.help("give one of them another `.name(…)` or `.output(…)`"));
    }
    claimed.retain(|(path, _)| *path != output);
    claimed.push((output.clone(), build.grammar().to_owned()));
    Ok(output)
}

pub(super) fn is_lalrpop(grammar: &Path) -> bool {
    Kind::of(&text::name(grammar)).is_ok_and(|kind| kind == Kind::Lalrpop)
}

/// Where lalrpop puts the parser for the grammar at a path within the package, under `OUT_DIR` and without `.rs`.
pub(super) fn mirrored(grammar: &Path) -> String {
    let path: PathBuf = grammar.components().filter(|part| *part != Component::CurDir).collect();
    let is_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
    let kept = if is_inside {
        path.strip_prefix("src").unwrap_or(&path)
    } else {
        path.file_name().unwrap_or_default().as_ref()
    };
    kept.with_extension("").to_string_lossy().into_owned()
}

fn module_name(grammar: &Path) -> String {
    if is_lalrpop(grammar) {
        let package = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        return mirrored(grammar.strip_prefix(package).unwrap_or(grammar));
    }
    let stem = grammar.file_stem().unwrap_or_default().to_string_lossy();
    let prefix = if stem.starts_with(char::is_numeric) { "_" } else { "" };
    prefix.to_owned() + &stem.replace(|character: char| !character.is_alphanumeric(), "_")
}

/// Cargo takes a warning line by line, and puts its own `warning:` before each.
fn warn(warnings: &str, tell: &mut dyn FnMut(&str)) {
    for line in warnings.lines() {
        tell(&format!("cargo::warning={}", line.strip_prefix("warning: ").unwrap_or(line)));
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
