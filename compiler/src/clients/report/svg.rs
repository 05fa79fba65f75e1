//! Draws trees as SVG.
//!
//! Words stand on one line, and each subtree has a column range to itself. Branches run straight down within that
//! range, so nothing crosses or overlaps. Text is monospaced, so its width is known without a font.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use crate::chart::{Subtree, Tree};

/// Sizes, in pixels.
const CHARACTER: usize = 8;
const GAP: usize = 16;
const LEVEL: usize = 38;
const MARGIN: usize = 12;
const CORNER: usize = 5;

/// How many characters of a word the report shows. A token can be a page of text.
pub(super) const LONGEST_WORD: usize = 32;

/// One tree as a file that needs no style sheet.
pub(crate) fn tree_svg(tree: &Tree) -> String {
    let layout = Layout::new([tree.root()], usize::MAX);
    let (width, height) = (layout.width, layout.height());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace\" font-size=\"13\" text-anchor=\"middle\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <path d=\"{}\" fill=\"none\" stroke=\"#9a9da6\" stroke-width=\"1.2\"/>\n",
        layout.branches()
    );
    for node in &layout.nodes {
        let paint =
            if node.subtree.is_word() { "fill=\"#1b1d22\" font-weight=\"bold\"" } else { "fill=\"#3d4fb8\"" };
        let _ = writeln!(
            svg,
            "<text x=\"{}\" y=\"{}\" {paint}>{}</text>",
            node.x,
            layout.y(node),
            escape(&node.text)
        );
    }
    svg + "</svg>\n"
}

/// What the report adds to a tree.
#[derive(Default)]
pub(super) struct Extras<'a> {
    /// For each word, the tokens of lookahead that it took.
    pub lookahead: &'a [usize],
    /// Phrases that this tree lacks stand out.
    pub rival: Option<&'a Tree>,
}

/// Trees side by side, for the report's style sheet.
pub(super) fn inline<'a>(roots: impl IntoIterator<Item = Subtree<'a>>, extras: &Extras) -> String {
    let layout = Layout::new(roots, LONGEST_WORD);
    let (width, height) = (layout.width, layout.height() + if extras.lookahead.is_empty() { 0 } else { 24 });
    let mut svg = format!(
        "<svg class='tree' role='img' aria-label='parse tree' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}'><path d='{}'/>",
        layout.branches()
    );
    let rival = extras.rival.map(|rival| Layout::new([rival.root()], 0).nodes);
    for node in &layout.nodes {
        let (subtree, x, y) = (node.subtree, node.x, layout.y(node));
        let same =
            |other: &Node| (other.subtree.label(), other.subtree.span()) == (subtree.label(), subtree.span());
        let class = match &rival {
            _ if subtree.is_word() => " class='w'",
            Some(others) if !others.iter().any(same) => " class='own'",
            _ => "",
        };
        let _ = write!(svg, "<text x='{x}' y='{y}'{class}>{}</text>", escape(&node.text));
        if let Some(tokens) = extras.lookahead.get(subtree.span().start).filter(|_| subtree.is_word()) {
            let _ = write!(svg, "<text x='{x}' y='{}' class='k{}'>{tokens}</text>", y + 24, tokens.min(&2));
        }
    }
    svg + "</svg>"
}

/// `text` as XML character data.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `text` on one line, in at most `most` characters and an ellipsis. XML has no way to hold some characters.
pub(super) fn printable(text: &str, most: usize) -> String {
    let mut shown = String::new();
    for c in text.chars().take(most) {
        match c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown.extend(text.chars().nth(most).map(|_| '…'));
    shown
}

struct Node<'a> {
    subtree: Subtree<'a>,
    text: String,
    children: Vec<usize>,
    width: usize,
    /// Its left edge until it is placed, then its middle.
    x: usize,
    /// Zero for a word.
    level: usize,
}

struct Layout<'a> {
    /// Parents first, and words from left to right.
    nodes: Vec<Node<'a>>,
    width: usize,
    levels: usize,
}

impl<'a> Layout<'a> {
    fn new(roots: impl IntoIterator<Item = Subtree<'a>>, longest: usize) -> Self {
        let mut pending: Vec<_> = roots.into_iter().map(|root| (root, None)).collect();
        pending.reverse();
        let (mut nodes, mut tops) = (Vec::<Node>::new(), Vec::new());
        while let Some((subtree, parent)) = pending.pop() {
            let (index, siblings) = (nodes.len(), pending.len());
            parent.map_or(&mut tops, |parent: usize| &mut nodes[parent].children).push(index);
            let text = printable(subtree.label(), longest);
            nodes.push(Node { subtree, text, children: Vec::new(), width: 0, x: 0, level: 0 });
            pending.extend(subtree.children().map(|child| (child, Some(index))));
            pending[siblings..].reverse();
        }
        let own = |node: &Node| node.text.width().max(1) * CHARACTER + GAP;
        let spread = |nodes: &[Node], children: &[usize]| {
            children.iter().map(|&child| nodes[child].width).sum::<usize>()
        };
        for index in (0..nodes.len()).rev() {
            let node = &nodes[index];
            let below = node.children.iter().map(|&child| nodes[child].level).max().unwrap_or(0);
            (nodes[index].width, nodes[index].level) =
                (own(node).max(spread(&nodes, &node.children)), below + usize::from(!node.subtree.is_word()));
        }
        let line_up = |nodes: &mut [Node], children: &[usize], mut x: usize| {
            for &child in children {
                nodes[child].x = x;
                x += nodes[child].width;
            }
        };
        line_up(&mut nodes, &tops, MARGIN);
        for index in 0..nodes.len() {
            let Node { x, width, .. } = nodes[index];
            let children = nodes[index].children.clone();
            let left = x + (width - spread(&nodes, &children)) / 2;
            line_up(&mut nodes, &children, left);
        }
        for index in (0..nodes.len()).rev() {
            let (node, half) = (&nodes[index], own(&nodes[index]) / 2);
            let ends = node.children.first().zip(node.children.last());
            let middle = ends.map_or(0, |(&first, &last)| nodes[first].x.midpoint(nodes[last].x));
            nodes[index].x = middle.clamp(node.x + half, node.x + node.width - half);
        }
        let levels = tops.iter().map(|&top| nodes[top].level).max().unwrap_or(0);
        Self { width: spread(&nodes, &tops) + 2 * MARGIN, nodes, levels }
    }

    fn height(&self) -> usize {
        self.levels * LEVEL + 2 * MARGIN + 16
    }

    /// The baseline of its text.
    fn y(&self, node: &Node) -> usize {
        (self.levels - node.level) * LEVEL + MARGIN + 12
    }

    fn branches(&self) -> String {
        let mut path = String::new();
        for node in &self.nodes {
            let (x, top, bar) = (node.x, self.y(node) + 6, self.y(node) + 14);
            if node.children.iter().any(|&child| self.nodes[child].x != x) {
                let _ = write!(path, "M{x} {top}V{bar}");
            }
            for (index, child) in node.children.iter().map(|&child| &self.nodes[child]).enumerate() {
                let (to, bottom) = (child.x, self.y(child) - 14);
                let outer = index == 0 || index + 1 == node.children.len();
                let _ = match outer {
                    _ if to == x => write!(path, "M{x} {top}V{bottom}"),
                    true if to.abs_diff(x) > CORNER => {
                        let turn = if to < x { to + CORNER } else { to - CORNER };
                        write!(path, "M{x} {bar}H{turn}Q{to} {bar} {to} {}V{bottom}", bar + CORNER)
                    }
                    true => write!(path, "M{x} {bar}H{to}V{bottom}"),
                    false => write!(path, "M{to} {bar}V{bottom}"),
                };
            }
        }
        path
    }
}
