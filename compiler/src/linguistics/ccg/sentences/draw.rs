//! A derivation in the usual style: the words on top, and each step as a line under the words that it covers.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::base::{Diagnostic, Limit, Limits};

const GAP: usize = 2;

/// One step of a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub words: Range<usize>,
    pub category: String,
    /// Empty for a word.
    pub rule: String,
    pub meaning: String,
}

/// `lines` has children first.
pub(super) fn underlined(
    words: &[&str],
    lines: &[Line],
    meanings: bool,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let mut widths: Vec<_> = words.iter().map(|word| word.width()).collect();
    let mut depths = vec![0; words.len()];
    let mut levels: Vec<Vec<&Line>> = Vec::new();
    for line in lines {
        let meaning = if meanings { line.meaning.width() } else { 0 };
        let needed = line.category.width().max(meaning).max(line.rule.width() + 2);
        let covered = &mut widths[line.words.clone()];
        let count = covered.len();
        let lacking = needed.saturating_sub(covered.iter().sum::<usize>() + GAP * (count - 1));
        covered.iter_mut().enumerate().for_each(|(index, width)| *width += (lacking + index) / count);

        let level = depths[line.words.clone()].iter().copied().max().unwrap_or(0);
        depths[line.words.clone()].fill(level + 1);
        levels.resize_with(levels.len().max(level + 1), Vec::new);
        levels[level].push(line);
    }
    let mut starts = vec![0];
    widths.iter().for_each(|width| starts.push(starts[starts.len() - 1] + width + GAP));
    limits
        .check(Limit::ForestSize, starts[words.len()].saturating_mul(3 * levels.len()))
        .map_err(too_large)?;

    let mut drawing = String::new();
    let mut row = |cells: &mut dyn Iterator<Item = (usize, usize, String)>| {
        let mut column = 0;
        for (start, width, text) in cells {
            let start = start + (width - text.width()) / 2;
            drawing.push_str(&" ".repeat(start - column));
            drawing.push_str(&text);
            column = start + text.width();
        }
        drawing.push('\n');
    };
    row(&mut words.iter().enumerate().map(|(index, &word)| (starts[index], widths[index], word.to_owned())));
    let texts: [fn(&Line, usize) -> String; 3] = [
        |line, width| "-".repeat(width - line.rule.width()) + &line.rule,
        |line, _| line.category.clone(),
        |line, _| line.meaning.clone(),
    ];
    for level in levels {
        for text in &texts[..if meanings { 3 } else { 2 }] {
            row(&mut level.iter().map(|line| {
                let (start, end) = (starts[line.words.start], starts[line.words.end] - GAP);
                (start, end - start, text(line, end - start))
            }));
        }
    }
    Ok(drawing)
}

pub(super) fn too_large(error: Diagnostic) -> Diagnostic {
    error.note("the derivation is too large to draw")
}
