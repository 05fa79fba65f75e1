//! The unary rules of one lexicon, each as its instances over the lexicon's own categories.
//!
//! They come sorted so that a rule's output is input only to later rules.

use mal_runtime::lambda::Term;
use rustc_hash::FxHashSet;

use super::category::{Categories, Category, Functor, Marks, Side};
use super::combinator::Combinators;
use super::lexicon::{Declared, Lexicon};
use super::meanings::raising;
use super::unify::{Bindings, Features, Scoped, accepts};
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Span};

pub(super) struct Unary {
    pub name: String,
    /// As it is shown.
    pub pattern: (Category, Category),
    pub meaning: Term,
    /// Whether the meaning is `λa f. f a`.
    pub raises: bool,
    instances: Vec<Instance>,
    span: Option<Span>,
}

struct Instance {
    input: Category,
    /// For type raising: the `X` of the output, which must take the phrase too.
    slot: Option<Category>,
    output: Category,
}

impl Unary {
    pub fn outputs(&self, table: &mut Categories, phrase: Category) -> Vec<Category> {
        let mut outputs = Vec::new();
        if table.as_functor(phrase).is_some_and(|functor| functor.marks.has(Marks::FUNCTOR_ONLY)) {
            return outputs;
        }
        for &Instance { input, slot, output } in &self.instances {
            let offered = Scoped(phrase, table[input].variables.max(table[output].variables));
            let mut bindings = Bindings::default();
            if bindings.unify(table, Scoped(input, 0), offered, Features::AtLeast)
                && slot.is_none_or(|slot| accepts(table, slot, phrase))
            {
                outputs.push(bindings.build(table, Scoped(output, 0)));
            }
        }
        outputs
    }
}

pub(super) fn rules(
    lexicon: &mut Lexicon,
    set: &Combinators,
    limits: &Limits,
    d: &mut Diagnostics,
) -> Result<Vec<Unary>, Diagnostic> {
    let table = &mut lexicon.categories;
    let written = lexicon.entries.values().iter().map(|entry| entry.category);
    let written: Vec<_> = written.chain(lexicon.unary.iter().map(|rule| rule.output)).collect();
    let parts = parts(table, &written);

    let mut rules = Vec::new();
    for Declared { name, input, output, meaning, span } in &lexicon.unary {
        let rule = instantiate(table, name, (*input, *output), meaning.clone(), &parts, limits);
        rules.push(Unary { span: Some(span.clone()), ..rule.map_err(|error| error.at(span.clone(), ""))? });
    }
    for (name, gap) in [("str", Side::Left), ("top", Side::Right)] {
        if !set.has(name) || lexicon.unary.iter().any(|rule| rule.name == name) {
            continue;
        }
        let find = |wanted| lexicon.primitives.iter().find(|(name, _)| name == wanted).map(|found| found.1);
        let (Some(s), Some(np)) = (find("S"), find("NP")) else {
            d.push(
                Diagnostic::warning(format!(
                    "`{name}` never applies, since it needs the primitives `S` and `NP`"
                ))
                .help(format!("define it for other names with `#!unary {name}: input => output`")),
            );
            continue;
        };
        let argument = table.slash(s, gap, np);
        let pattern = (np, table.slash(s, Side::Right, argument));
        rules.push(instantiate(table, name, pattern, None, &parts, limits)?);
    }
    for (name, side) in [("tr>", Side::Right), ("tr<", Side::Left)] {
        if set.has(name) {
            rules.push(raise_for_slots(table, name, side, &written));
        }
    }
    sort(table, rules)
}

/// All subcategories, each once.
fn parts(table: &Categories, wholes: &[Category]) -> Vec<Category> {
    let (mut seen, mut parts, mut waiting) = (FxHashSet::default(), Vec::new(), wholes.to_vec());
    while let Some(category) = waiting.pop() {
        if seen.insert(category) {
            parts.push(category);
            waiting.extend(table.as_functor(category).into_iter().flat_map(|f| [f.result, f.argument]));
        }
    }
    parts
}

/// `X ⇒ T|(T|X)` gets an instance for each way in which the lexicon puts features on `T` and `X`, so that a
/// raised phrase agrees with its verb and passes the verb's features on, just as the bare phrase would.
fn instantiate(
    table: &mut Categories,
    name: &str,
    pattern @ (input, output): (Category, Category),
    meaning: Option<Term>,
    parts: &[Category],
    limits: &Limits,
) -> Result<Unary, Diagnostic> {
    let slashes = table.as_functor(output).and_then(|outer| Some((outer, table.as_functor(outer.argument)?)));
    let slashes = slashes.filter(|(_, inner)| inner.argument == input);
    let meaning = meaning.unwrap_or_else(|| if slashes.is_some() { raising() } else { Term::constant(name) });
    let raises = meaning == raising();
    let mut instances = vec![Instance { input, slot: None, output }];
    if let Some((outer, inner)) = slashes.filter(|(outer, inner)| raises && outer.result == inner.result) {
        let variants = |of: Category, also_plainer: bool| -> Vec<Category> {
            let varies = |&part: &Category| {
                part != of
                    && table[of].variables == 0
                    && table[part].skeleton == table[of].skeleton
                    && (accepts(table, of, part) || also_plainer)
            };
            std::iter::once(of).chain(parts.iter().copied().filter(varies)).collect::<Vec<_>>()
        };
        let (targets, slots) = (variants(outer.result, false), variants(input, true));
        limits.check(Limit::Categories, targets.len() * slots.len())?;
        if targets.len() * slots.len() > 1 {
            let pairs = targets.iter().flat_map(|&target| slots.iter().map(move |&slot| (target, slot)));
            let instance = |(result, slot)| {
                let argument = table.functor(Functor { result, argument: slot, ..inner });
                let output = table.functor(Functor {
                    result,
                    argument,
                    marks: outer.marks.with(Marks::EXACT),
                    ..outer
                });
                Instance { input, slot: Some(slot), output }
            };
            instances = pairs.map(instance).collect::<Vec<_>>();
        }
    }
    Ok(Unary { name: name.to_owned(), pattern, meaning, raises, instances, span: None })
}

/// NLTK's type raising: a primitive is raised over the last slot of a functor that has at least two.
fn raise_for_slots(table: &mut Categories, name: &str, side: Side, written: &[Category]) -> Unary {
    let last_slot = |&category: &Category| {
        std::iter::successors(table.as_functor(category), |functor| table.as_functor(functor.result))
            .skip(1)
            .last()
    };
    let mut seen = FxHashSet::default();
    let slots: Vec<_> = (written.iter().filter_map(last_slot))
        .filter(|slot| {
            slot.side != side && table.is_primitive(slot.result) && table.is_primitive(slot.argument)
        })
        .filter(|&slot| seen.insert(slot))
        .collect();
    let instances = slots.into_iter().map(|slot| {
        let marks = slot.marks.with(Marks::EXACT).with(Marks::FUNCTOR_ONLY);
        let argument = table.functor(slot);
        Instance {
            input: slot.argument,
            slot: None,
            output: table.functor(Functor { side, marks, argument, ..slot }),
        }
    });
    let instances: Vec<_> = instances.collect();
    let (input, target) = (table.variable(0), table.variable(1));
    let argument = table.slash(target, side.opposite(), input);
    let pattern = (input, table.slash(target, side, argument));
    Unary { name: name.to_owned(), pattern, meaning: raising(), raises: true, instances, span: None }
}

fn sort(table: &mut Categories, rules: Vec<Unary>) -> Result<Vec<Unary>, Diagnostic> {
    let mut feeds =
        |from: &Unary, to: &Unary| from.instances.iter().any(|i| !to.outputs(table, i.output).is_empty());
    let mut feeders: Vec<Vec<usize>> = rules
        .iter()
        .map(|to| (0..rules.len()).filter(|&from| feeds(&rules[from], to)).collect::<Vec<_>>())
        .collect();
    let mut waiting: Vec<_> = rules.into_iter().map(Some).collect();
    let mut sorted = Vec::new();
    while let Some(next) =
        (0..waiting.len()).find(|&rule| waiting[rule].is_some() && feeders[rule].is_empty())
    {
        sorted.extend(waiting[next].take());
        feeders.iter_mut().for_each(|feeders| feeders.retain(|&from| from != next));
    }
    let Some(stuck) = waiting.iter().position(Option::is_some) else { return Ok(sorted) };

    // Every rule that is left has a feeder that is left, so going back far enough ends in a cycle.
    let back = |rule| std::iter::successors(Some(rule), |&rule: &usize| Some(feeders[rule][0]));
    let first = back(stuck).nth(waiting.len()).unwrap_or(stuck);
    let cycle = std::iter::once(first).chain(back(first).skip(1).take_while(|&rule| rule != first));
    let cycle: Vec<_> = cycle.flat_map(|rule| &waiting[rule]).collect();
    let names: Vec<_> = cycle.iter().map(|rule| format!("`{}`", rule.name)).collect();
    let error = Diagnostic::error(format!(
        "unary rules could apply to their own output for ever: {}",
        names.join(", ")
    ));
    Err(cycle
        .iter()
        .fold(error, |error, rule| error.at(rule.span.clone(), ""))
        .help("narrow an input with a feature"))
}
