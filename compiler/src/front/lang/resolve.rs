//! Turns syntax into shapes, making an instance of a parameterised rule for each list of arguments.
//!
//! A name that `names` has reported becomes the token `UNKNOWN`, so that the checks can go on.

use quote::quote;
use rustc_hash::FxHashMap;

use super::binder::{self, Binder, Pick};
use super::errors::{Resolved, too_large};
use super::names::Names;
use super::precedence::{Levels, NO_PRECEDENCE};
use super::shape::{Kind, Make, Production, Shape, ShapeId, Shapes};
use super::syntax::{File, Guard, Name, Sequence, Term, TermKind};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, Diagnostics, Id, IdVec, Limit, Limits, Span};

/// The length of a shape's name that counts as one rule against the `expansion` limit. Names can double in length
/// with each instance.
const NAME_PER_RULE: usize = 128;

pub(super) fn shapes<'a>(
    file: &'a File,
    vocabulary: &'a Vocabulary,
    names: &'a Names,
    levels: &'a Levels,
    limits: &'a Limits,
    diagnostics: &mut Diagnostics,
) -> Resolved<Shapes<'a>> {
    let (all, ids) = (IdVec::default(), FxHashMap::default());
    let mut resolver = Resolver {
        file,
        vocabulary,
        names,
        levels,
        limits,
        all,
        ids,
        expanded: 0,
        has_values: file.has_values(),
    };
    let mut rule = |index: usize| resolver.shape(Kind::Rule(index, Vec::new()), &file.rules[index].name.span);
    let entry_points = file.entry_points().into_iter().map(&mut rule).collect::<Result<Vec<_>, _>>()?;
    for index in (0..file.rules.len()).filter(|&index| file.rules[index].parameters.is_empty()) {
        rule(index)?;
    }
    let mut next = 0;
    while next < resolver.all.len() {
        resolver.all[ShapeId::new(next)].productions = resolver.productions(ShapeId::new(next))?;
        next += 1;
    }
    diagnostics.extend(hidden_names(file));
    Ok(Shapes { file, all: resolver.all, entry_points })
}

/// Errors for the names in groups that an action cannot see.
fn hidden_names(file: &File) -> impl Iterator<Item = Diagnostic> {
    let alternatives =
        file.rules.iter().flat_map(|rule| &rule.alternatives).filter(|each| each.action.is_some());
    let binders = alternatives.flat_map(|alternative| binder::named(&alternative.sequence));
    binders.filter_map(|(_, binder)| binder.hidden().cloned()).map(|span| {
        Diagnostic::error("the action cannot see the names in this group")
            .at(span, "")
            .help("name the group as a whole, as in `pairs:(k:Key \"=\" v:Value)*`; the names inside choose its value")
    })
}

pub(super) struct Resolver<'a> {
    file: &'a File,
    pub vocabulary: &'a Vocabulary,
    names: &'a Names<'a>,
    levels: &'a Levels,
    limits: &'a Limits,
    pub all: IdVec<ShapeId, Shape<'a>>,
    ids: FxHashMap<Kind, ShapeId>,
    expanded: usize,
    has_values: bool,
}

/// The parameters of the rule being resolved, and their arguments.
type Scope<'a> = (&'a [Name], &'a [ShapeId]);

impl<'a> Resolver<'a> {
    pub fn shape(&mut self, kind: Kind, span: &Span) -> Resolved<ShapeId> {
        if let Some(&id) = self.ids.get(&kind) {
            return Ok(id);
        }
        let depth = kind.children().iter().map(|&child| self.all[child].depth + 1).max().unwrap_or(0);
        let name = self.name(&kind, span);
        self.limits.check(Limit::Nesting, depth).map_err(|error| too_large(error, span))?;
        self.spend(name.len() / NAME_PER_RULE, span)?;
        let span = match kind {
            Kind::Rule(index, _) => self.file.rules[index].name.span.clone(),
            _ => span.clone(),
        };
        let id = self.all.push(Shape { kind: kind.clone(), name, span, depth, productions: Vec::new() });
        self.ids.insert(kind, id);
        Ok(id)
    }

    /// Counts `rules` against the `expansion` limit.
    pub fn spend(&mut self, rules: usize, span: &Span) -> Resolved<()> {
        self.expanded = self.expanded.saturating_add(rules);
        self.limits.check(Limit::Expansion, self.expanded).map_err(|error| too_large(error, span))
    }

    fn name(&self, kind: &Kind, span: &Span) -> String {
        let name = |id: &ShapeId| self.all[*id].name.as_str();
        let join = |ids: &[ShapeId], between: &str| ids.iter().map(name).collect::<Vec<_>>().join(between);
        match kind {
            Kind::Token(_) => span.text().to_owned(),
            Kind::Word(..) | Kind::Keywords(..) | Kind::Less(..) => self.name_of_words(kind),
            Kind::Rule(index, arguments) if arguments.is_empty() => {
                self.file.rules[*index].shown_name().to_owned()
            }
            Kind::Rule(index, arguments) => {
                format!("{}<{}>", self.file.rules[*index].shown_name(), join(arguments, ", "))
            }
            Kind::Group(sequences) => {
                format!(
                    "({})",
                    sequences.iter().map(|(parts, _)| join(parts, " ")).collect::<Vec<_>>().join(" | ")
                )
            }
            Kind::Optional(inner) => format!("{}?", name(inner)),
            Kind::List(item, None) => format!("{}+", name(item)),
            Kind::List(item, Some(separator)) => format!("({} ++ {})", name(item), name(separator)),
            Kind::OrEmpty(list) => match &self.all[*list].kind {
                Kind::List(item, None) => format!("{}*", name(item)),
                _ => format!("{}?", name(list)),
            },
            Kind::Permutation(members) | Kind::Unordered(members) => format!("({})", join(members, " & ")),
        }
    }

    fn term(&mut self, term: &Term, scope: Scope) -> Resolved<ShapeId> {
        let span = &term.span;
        let kind = match &term.kind {
            TermKind::Literal { .. } | TermKind::Pattern(_) | TermKind::Recovery => {
                return self.token(term, &[]);
            }
            TermKind::Name { name, arguments } => {
                if let Some(index) = scope.0.iter().position(|parameter| parameter.text == name.text) {
                    return Ok(scope.1[index]);
                }
                let fits = |&index: &usize| self.file.rules[index].parameters.len() == arguments.len();
                let Some(index) = self.names.rule(&name.text).filter(fits) else {
                    return self.token(term, &[]);
                };
                Kind::Rule(
                    index,
                    arguments.iter().map(|term| self.term(term, scope)).collect::<Result<Vec<_>, _>>()?,
                )
            }
            TermKind::Less { token, words } => return self.token(token, words),
            TermKind::Group(sequences) => return self.group(sequences, scope, span),
            TermKind::Unordered(members) => {
                let members =
                    members.iter().map(|each| self.group(std::slice::from_ref(each), scope, &each.span));
                let members = members.collect::<Result<Vec<_>, _>>()?;
                self.unordered(members)
            }
            TermKind::Optional(inner) => Kind::Optional(self.term(inner, scope)?),
            TermKind::List { item, separator, may_be_empty, trailing } => {
                let item = self.term(item, scope)?;
                let separator = separator.as_ref().map(|term| self.term(term, scope)).transpose()?;
                let mut list = self.shape(Kind::List(item, separator), span)?;
                if let Some(separator) = separator.filter(|_| *trailing) {
                    let ends = [vec![list], vec![list, separator]].map(|parts| (parts, vec![Pick::Value(0)]));
                    list = self.shape(Kind::Group(ends.into()), span)?;
                }
                if !may_be_empty {
                    return Ok(list);
                }
                Kind::OrEmpty(list)
            }
        };
        self.shape(kind, span)
    }

    fn group(&mut self, sequences: &[Sequence], scope: Scope, span: &Span) -> Resolved<ShapeId> {
        let mut resolved = Vec::new();
        for sequence in sequences {
            let picks: Vec<_> = self.selected(sequence).into_iter().map(|(pick, _)| pick).collect();
            resolved.push((self.parts(sequence, scope)?, picks));
        }
        match &resolved[..] {
            [(parts, picks)] if parts.len() == 1 && (picks.is_empty() || picks[..] == [Pick::Value(0)]) => {
                Ok(parts[0])
            }
            _ => self.shape(Kind::Group(resolved), span),
        }
    }

    fn parts(&mut self, sequence: &Sequence, scope: Scope) -> Resolved<Vec<ShapeId>> {
        sequence.items.iter().map(|item| self.term(&item.term, scope)).collect::<Result<Vec<_>, _>>()
    }

    fn selected(&self, sequence: &Sequence) -> Vec<(Pick, Binder)> {
        if !self.has_values {
            return Vec::new();
        }
        binder::selected(sequence, |term| self.vocabulary.is_fixed(term))
    }

    fn productions(&mut self, id: ShapeId) -> Resolved<Vec<Production<'a>>> {
        let span = self.all[id].span.clone();
        let made =
            |parts, picks: &[usize], template| Production::new(parts, picks, Make::Template(template), &span);
        Ok(match self.all[id].kind.clone() {
            Kind::Token(_) => Vec::new(),
            Kind::Word(token) => self.word(token, &span)?,
            Kind::Keywords(token, keywords) => self.keywords(token, &keywords)?,
            Kind::Less(token, words) => self.less(token, &words, &span)?,
            Kind::Rule(index, arguments) => self.rule(index, &arguments, &span)?,
            Kind::Group(sequences) => (sequences.into_iter())
                .map(|(parts, picks)| Production {
                    picks: picks.into_iter().map(|pick| (pick, Binder::Unnamed)).collect::<Vec<_>>(),
                    ..Production::new(parts, &[], Make::Tuple, &span)
                })
                .collect::<Vec<_>>(),
            Kind::Optional(inner) => vec![
                made(vec![inner], &[0], |value| quote!(::core::option::Option::Some(#(#value)*))),
                made(Vec::new(), &[], |_| quote!(::core::option::Option::None)),
            ],
            Kind::OrEmpty(list) => vec![
                Production::new(vec![list], &[0], Make::Tuple, &span),
                made(Vec::new(), &[], |_| quote!(::mal_runtime::alloc::vec::Vec::new())),
            ],
            Kind::List(item, separator) => {
                let longer: Vec<_> = [Some(id), separator, Some(item)].into_iter().flatten().collect();
                let picks = [0, longer.len() - 1];
                // Four is what a first push would reserve; `vec![item]` would have to grow at the second.
                let first = made(
                    vec![item],
                    &[0],
                    |item| quote!({ let mut list = ::mal_runtime::alloc::vec::Vec::with_capacity(4); list.push(#(#item)*); list }),
                );
                let next = made(longer, &picks, |values| {
                    let (list, item) = (&values[0], &values[1]);
                    quote!({ let mut list = #list; list.push(#item); list })
                });
                vec![first, next]
            }
            Kind::Permutation(members) => self.orders(&members, &span)?,
            Kind::Unordered(members) => self.choices(&members, &span)?,
        })
    }

    /// Whether the arguments in `scope` pass all `guards`.
    fn admits(&mut self, guards: &[Guard], scope: Scope) -> Resolved<bool> {
        for Guard { parameter, is_among, symbols } in guards {
            let Some(index) = scope.0.iter().position(|other| other.text == parameter.text) else {
                let message = format!("`{}` is no parameter of this rule", parameter.text);
                return Err(Diagnostic::error(message).at(parameter.span.clone(), ""));
            };
            let mut found = false;
            for symbol in symbols {
                found |= self.term(symbol, scope)? == scope.1[index];
            }
            if found != *is_among {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn rule(&mut self, index: usize, arguments: &[ShapeId], span: &Span) -> Resolved<Vec<Production<'a>>> {
        let rule = &self.file.rules[index];
        self.spend(if arguments.is_empty() { 0 } else { rule.alternatives.len() }, span)?;
        let mut kept = Vec::new();
        for alternative in &rule.alternatives {
            if self.admits(&alternative.guards, (&rule.parameters, arguments))? {
                kept.push(alternative);
            }
        }
        if kept.is_empty() {
            let name = self.name(&Kind::Rule(index, arguments.to_vec()), span);
            return Err(Diagnostic::error(format!("the conditions leave `{name}` no alternative"))
                .at(span.clone(), ""));
        }
        let productions = kept.into_iter().map(|alternative| {
            let sequence = &alternative.sequence;
            Ok(Production {
                parts: self.parts(sequence, (&rule.parameters, arguments))?,
                picks: if alternative.action.is_some() {
                    binder::named(sequence)
                } else {
                    self.selected(sequence)
                },
                make: Make::Written(alternative),
                precedence: match &alternative.precedence {
                    Some(Some(term)) => self.levels.get(term, self.vocabulary),
                    Some(None) => Some(NO_PRECEDENCE),
                    None => None,
                },
                span: sequence.span.clone(),
            })
        });
        productions.collect::<Result<Vec<_>, _>>()
    }
}
