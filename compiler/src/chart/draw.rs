//! Draws a tree for a terminal.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::tree::{Subtree, Tree, Visit};

/// The blanks between neighbouring subtrees.
const GAP: usize = 2;

/// The deepest indentation of an outline. Without a bound, a long list would take quadratic space.
const DEEPEST: usize = 40;

impl Tree {
    /// The tree with its root at the top, or if that takes more than `width` columns, as an indented outline.
    pub fn draw(&self, width: usize) -> String {
        top_down(self.root(), width).unwrap_or_else(|| outline(self.root()))
    }
}

fn shown(node: Subtree<'_>) -> String {
    let spell = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    node.label().chars().map(spell).collect()
}

/// A drawn subtree: its lines from the bottom up, and the column of its root.
struct Block {
    lines: Vec<String>,
    width: usize,
    stem: usize,
}

fn top_down(root: Subtree<'_>, width: usize) -> Option<String> {
    // Each word takes a column and a gap.
    if root.span().len() > width {
        return None;
    }
    let mut blocks = Vec::new();
    for visit in root.walk() {
        let block = match visit {
            Visit::Enter(word) if word.is_word() => leaf(shown(word)),
            Visit::Enter(_) => continue,
            Visit::Leave(phrase) => match blocks.split_off(blocks.len() - phrase.children().count()) {
                children if children.is_empty() => join(&shown(phrase), &[leaf("ε".to_owned())]),
                children => join(&shown(phrase), &children),
            },
        };
        if block.width > width || block.lines.len() > 8 * DEEPEST {
            return None;
        }
        blocks.push(block);
    }
    Some(blocks.pop()?.lines.iter().rev().flat_map(|line| [line.trim_end(), "\n"]).collect())
}

fn leaf(text: String) -> Block {
    let width = text.width().max(1);
    Block { lines: vec![text], width, stem: (width - 1) / 2 }
}

/// Sets the children side by side with their words on one line, and the label over their middle.
fn join(label: &str, children: &[Block]) -> Block {
    let (mut stems, mut width) = (Vec::new(), 0);
    for child in children {
        stems.push(width + child.stem);
        width += child.width + GAP;
    }
    let (first, last, half) = (stems[0], stems[stems.len() - 1], label.width().saturating_sub(1) / 2);
    let middle = first.midpoint(last);
    let margin = half.saturating_sub(middle);

    let height = children.iter().map(|child| child.lines.len()).max().unwrap_or(0);
    let mut lines = vec![" ".repeat(margin); height + 1];
    for child in children {
        let stalk = format!("{}│", " ".repeat(child.stem));
        for (row, line) in lines[..height].iter_mut().enumerate() {
            let part = child.lines.get(row).unwrap_or(&stalk);
            let _ = write!(line, "{part}{}", " ".repeat((child.width + GAP).saturating_sub(part.width())));
        }
    }
    lines[height].extend((0..=last).map(|column| match (column == middle, stems.contains(&column)) {
        _ if column < first => ' ',
        _ if first == last => '│',
        _ if column == first => '┌',
        _ if column == last => '┐',
        (true, true) => '┼',
        (true, false) => '┴',
        (false, true) => '┬',
        (false, false) => '─',
    }));
    lines.iter_mut().for_each(|line| line.truncate(line.trim_end().len()));
    let indent = margin + middle - half;
    lines.push(format!("{}{label}", " ".repeat(indent)));
    Block { lines, width: (margin + width - GAP).max(indent + label.width()), stem: margin + middle }
}

fn outline(root: Subtree<'_>) -> String {
    let mut text = String::new();
    // For each open phrase, how many of its children are still to come.
    let mut remaining: Vec<usize> = Vec::new();
    for visit in root.walk() {
        let Visit::Enter(node) = visit else {
            remaining.pop();
            continue;
        };
        if let Some((siblings, above)) = remaining.split_last_mut() {
            *siblings -= 1;
            text.extend(above.iter().take(DEEPEST).map(|&more| if more > 0 { "│ " } else { "  " }));
            if above.len() > DEEPEST {
                let _ = write!(text, "[+{}] ", above.len() - DEEPEST);
            }
            text.push_str(if *siblings > 0 { "├ " } else { "└ " });
        }
        if node.is_word() {
            let _ = writeln!(text, "{:?}", node.label());
        } else {
            let _ = writeln!(text, "{}", shown(node));
            remaining.push(node.children().count());
        }
    }
    text
}
