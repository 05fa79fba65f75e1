//! From the syntax of a `.lalrpop` file to plain rules and their Rust.

use super::inline::{self, Production, Productions};
use super::phrases::{self, Make, Part, Phrase, PhraseId};
use super::program::{Action, ActionId, Basics, Program, Recipe};
use super::syntax::{Cfg, File, Header};
use super::terminals::{self, Terminals};
use super::types::Types;
use super::{actions, tiers};
use crate::base::{Diagnostic, Diagnostics, Error, Id, IdVec, Limits};
use crate::grammar::{GrammarBuilder, Language, NonterminalId, RuleId, Symbol};

pub(super) fn lower(
    mut file: File,
    features: &[String],
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<(Language, Program), Error> {
    configure(&mut file, features);
    file.rules = tiers::expand(file.rules)?;
    let phrases = phrases::phrases(&file, limits, diagnostics)?;
    diagnostics.check()?;
    let (basics, header) = (basics(&file), header(&file)?);
    let (terminals, tokens) = terminals::terminals(&file, &basics, &phrases.terminals, limits, diagnostics)?;
    diagnostics.check()?;

    let phrases = phrases.all;
    let types = Types::new(&phrases, &terminals, &basics, limits)?;
    let mut actions = IdVec::default();
    let mut productions = productions(&phrases, &types, &basics, &mut actions)?;
    inline::inline(&phrases, &mut productions, limits)?;

    let (entries, visibilities): (Vec<_>, Vec<_>) =
        phrases.iter().filter_map(|(id, phrase)| Some((id, phrase.rule?.visibility.clone()?))).unzip();
    if entries.is_empty() {
        let error = Diagnostic::error("this grammar has no `pub` rule").at(file.header_span.clone(), "");
        return Err(error.help("each `pub` rule gets a parser").into());
    }
    let Plain { builder, kept, recipes } = plain_rules(&phrases, &productions, &entries, &terminals);
    let grammar = builder.finish((0..entries.len()).map(NonterminalId::new).collect());
    let program = Program {
        attributes: file.attributes.clone(),
        uses: file.uses.clone(),
        is_lexed: file.is_lexed(),
        header,
        types: kept.iter().map(|&id| types.of(&Part::Phrase(id)).to_owned()).collect(),
        basics,
        sorted: terminals.sorted(),
        terminals: terminals.infos,
        visibilities,
        actions,
        recipes,
    };
    Ok((Language { grammar, tokens, semantics: None, examples: Vec::new() }, program))
}

/// The choices of each phrase, with their recipes. The functions that those call are added to `actions`.
fn productions(
    phrases: &IdVec<PhraseId, Phrase>,
    types: &Types,
    basics: &Basics,
    actions: &mut IdVec<ActionId, Action>,
) -> Result<Productions, Diagnostic> {
    let mut productions = Productions::default();
    for (id, phrase) in phrases.iter() {
        check_locations(phrase, basics)?;
        let mut own = Vec::new();
        for choice in &phrase.choices {
            let recipe = actions::recipe(id, choice, types, actions)?;
            own.push(Production { parts: choice.parts.clone(), recipe, span: choice.span.clone() });
        }
        productions.push(own);
    }
    Ok(productions)
}

/// Drops what `#[cfg]` turns off.
fn configure(file: &mut File, features: &[String]) {
    let is_on = |cfg: &[Cfg]| cfg.iter().all(|cfg| cfg.condition.holds(features));
    file.rules.retain(|rule| is_on(&rule.cfg));
    for rule in &mut file.rules {
        rule.alternatives.retain(|alternative| is_on(&alternative.cfg));
    }
    if let Some(enumeration) = file.external.as_mut().and_then(|external| external.enumeration.as_mut()) {
        enumeration.conversions.retain(|conversion| is_on(&conversion.cfg));
    }
}

fn basics(file: &File) -> Basics {
    Basics {
        location: file.location_type().map(str::to_owned),
        token: file.enumeration().map_or("Token<'input>", |enumeration| &enumeration.ty).to_owned(),
        error: file.error_type().to_owned(),
    }
}

fn header(file: &File) -> Result<Header, Diagnostic> {
    let mut header = file.header.clone();
    if !file.is_lexed() {
        return Ok(header);
    }
    if header.generics.iter().any(|name| name == "'input")
        || header.parameters.iter().any(|each| each.0 == "input")
    {
        let message = "with the built-in lexer, `'input` and `input` exist already and cannot be declared";
        return Err(Diagnostic::error(message).at(file.header_span.clone(), ""));
    }
    header.generics.insert(0, "'input".to_owned());
    header.parameters.push(("input".to_owned(), "&'input str".to_owned()));
    Ok(header)
}

fn check_locations(phrase: &Phrase, basics: &Basics) -> Result<(), Diagnostic> {
    match phrase.choices.iter().find(|choice| matches!(choice.make, Make::Start | Make::End)) {
        Some(choice) if basics.location.is_none() => Err(Diagnostic::error("these tokens have no locations")
            .at(choice.span.clone(), "")
            .help("add `type Location = usize;` to the `extern` block")),
        _ => Ok(()),
    }
}

struct Plain {
    builder: GrammarBuilder,
    /// The phrase of each nonterminal.
    kept: Vec<PhraseId>,
    recipes: IdVec<RuleId, Recipe>,
}

/// The rules that the `entries` reach. The entries are the first nonterminals.
fn plain_rules(
    phrases: &IdVec<PhraseId, Phrase>,
    productions: &Productions,
    entries: &[PhraseId],
    terminals: &Terminals,
) -> Plain {
    let mut plain = Plain { builder: terminals.builder.clone(), kept: Vec::new(), recipes: IdVec::default() };
    for &entry in entries {
        plain.nonterminal(entry, &phrases[entry]);
    }
    let mut next = 0;
    while let Some(&lhs) = plain.kept.get(next) {
        for Production { parts, recipe, span } in &productions[lhs] {
            let symbol = |part: &Part| match part {
                Part::Terminal(terminal) => Symbol::Terminal(terminals.ids[terminal]),
                Part::Phrase(id) => Symbol::Nonterminal(plain.nonterminal(*id, &phrases[*id])),
            };
            let rhs = parts.iter().map(symbol).collect();
            let rule = plain.builder.rule(NonterminalId::new(next), rhs);
            plain.builder.rules[rule].span = Some(span.clone());
            plain.recipes.push(recipe.clone());
        }
        next += 1;
    }
    plain
}

impl Plain {
    fn nonterminal(&mut self, id: PhraseId, phrase: &Phrase) -> NonterminalId {
        let nonterminal = self.builder.nonterminal(&phrase.name);
        if nonterminal.index() == self.kept.len() {
            self.kept.push(id);
            self.builder.nonterminals[nonterminal].hidden = phrase.rule.is_none();
            self.builder.nonterminals[nonterminal].span = Some(phrase.span.clone());
        }
        nonterminal
    }
}
