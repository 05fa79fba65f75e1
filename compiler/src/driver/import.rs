//! Another parser generator's grammar, as `.mal` text.

use std::path::Path;
use std::sync::Arc;

use super::Settings;
use super::clashes::find_clashes;
use crate::analysis::lr::yacc::survey;
use crate::base::{Diagnostic, Diagnostics, Error, Limits, Source};
use crate::front::yacc::{self, LrType, Translation};
use crate::front::{lalrpop, lang};
use crate::grammar::ConflictCounts;
use crate::text::{Decoding, Document, Form};

const YACC_EXTENSIONS: [&str; 7] = ["y", "yy", "ypp", "yxx", "y++", "yacc", "bison"];

/// Translates a yacc, bison or lalrpop grammar to a `.mal` grammar with the same meaning. Of the settings, the limits,
/// the encoding and the features apply.
///
/// ```
/// use mal_compile::{Diagnostics, Document, Settings};
///
/// let yacc = Document::new("sum.y", "%token NUM\n%left '+'\n%%\nsum: sum '+' sum | NUM;");
/// let text = mal_compile::import(yacc, &Settings::default(), &mut Diagnostics::default())?;
/// assert!(text.contains(r#"sum "+" sum,"#));
/// # Ok::<(), mal_compile::Error>(())
/// ```
///
/// # Errors
///
/// If the grammar has errors, or the document's name has the extension of no format that can be imported.
pub fn import(document: Document, settings: &Settings, warnings: &mut Diagnostics) -> Result<String, Error> {
    let extension = Path::new(&document.name).extension().map(|text| text.to_string_lossy().to_lowercase());
    let is_lalrpop = extension.as_deref() == Some("lalrpop");
    if !is_lalrpop && extension.is_some_and(|extension| !YACC_EXTENSIONS.contains(&extension.as_str())) {
        let name = &document.name;
        return Err(Error::misuse(format!(
            "cannot import `{name}`: the name of a yacc grammar ends in .y or .yy, and of a lalrpop one in .lalrpop"
        )));
    }
    let source = document.decode(&Decoding { encoding: settings.encoding, form: Form::Code }, warnings)?;
    if is_lalrpop {
        from_lalrpop(&source, settings, warnings)
    } else {
        from_yacc(&source, &settings.limits, warnings)
    }
}

/// The result is read back, so that what `.mal` refuses is an error at its place in `source`.
fn from_lalrpop(
    source: &Arc<Source>,
    settings: &Settings,
    warnings: &mut Diagnostics,
) -> Result<String, Error> {
    let Settings { features, limits, .. } = settings;
    let translation = lalrpop::translate(source, features, limits, warnings)?;
    let draft = Source::new(format!("{} (as .mal)", source.name), translation.text.clone());
    let surroundings = lang::Surroundings { features, ..Default::default() };
    let Err(mut error) =
        lang::read_with(&draft, surroundings, find_clashes, limits, &mut Diagnostics::default())
    else {
        return Ok(translation.text);
    };
    for refusal in &mut error.diagnostics {
        let origin = refusal.place().and_then(|place| translation.origin(place.range.start));
        let message = format!("this cannot be carried over to a .mal grammar: {}", refusal.message);
        *refusal = Diagnostic::error(message).at(origin.unwrap_or(source.span(0..0)), "");
    }
    Err(error)
}

fn from_yacc(source: &Arc<Source>, limits: &Limits, warnings: &mut Diagnostics) -> Result<String, Error> {
    let translation = Translation::new(source, warnings)?;
    let settings = translation.settings();
    // The number of conflicts is known only once the rules have been compiled.
    let draft =
        Source::new(format!("{} (as .mal)", source.name), translation.text(Some(ConflictCounts::default())));
    let language = lang::read_with(
        &draft,
        lang::Surroundings::default(),
        find_clashes,
        limits,
        &mut Diagnostics::default(),
    )?;
    let survey = survey(&language.grammar, limits)?;

    if let Some(glr) = settings.glr.clone().filter(|_| survey.conflicts != ConflictCounts::default()) {
        warnings.push(
            Diagnostic::warning(format!(
                "a GLR parser tries both sides of {}, and mal's takes one",
                survey.conflicts
            ))
            .at(glr, "`%dprec` and `%merge` are kept as comments")
            .help("`check` settles those that more lookahead can, and explains the rest"),
        );
        return Ok(translation.text(None));
    }
    if survey.departures > 0 && settings.lr_type.is_none() {
        warnings.push(
            Diagnostic::warning("bison's default LALR(1) tables parse some inputs of this grammar otherwise than its IELR(1) tables")
                .note("they let an action win a conflict even where the left context rules it out; mal follows IELR(1)")
                .help("to follow LALR(1), add `lalr` to the `yacc(…)` declaration"),
        );
    }
    Ok(translation.text(Some(expected(settings, survey.conflicts, warnings))))
}

/// The counts to expect. Those that the file states are kept, so that what bison refuses is refused.
fn expected(settings: &yacc::Settings, found: ConflictCounts, warnings: &mut Diagnostics) -> ConflictCounts {
    let yacc::Settings { shift_reduce, reduce_reduce, .. } = settings;
    let Some((_, place)) = shift_reduce.as_ref().or(reduce_reduce.as_ref()) else {
        if found != ConflictCounts::default() {
            let note = "the `yacc` declaration now expects them";
            warnings.push(Diagnostic::warning(format!("yacc's defaults settle {found}")).note(note));
        }
        return found;
    };
    // As in bison, `%expect` alone allows no reduce/reduce conflict.
    let stated = ConflictCounts {
        shift_reduce: shift_reduce.as_ref().map_or(found.shift_reduce, |&(count, _)| count),
        reduce_reduce: reduce_reduce.as_ref().map_or(0, |&(count, _)| count),
    };
    if stated == found {
        return found;
    }
    let warning = Diagnostic::warning(format!("the grammar has {found}"))
        .at(place.clone(), format!("this expects {stated}"));
    if settings.lr_type == Some(LrType::Lr) || settings.counts_unreachable {
        warnings.push(
            warning.note("mal counts in the states that LALR(1) can reach, and expects its own counts"),
        );
        return found;
    }
    warnings.push(warning.note("the result expects the same, so `check` will fail, and list them"));
    stated
}
