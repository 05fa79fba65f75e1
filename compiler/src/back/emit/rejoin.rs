//! Joins the lines of a call or a signature that the printer broke up.
//!
//! The printer's lines are short, and a parser's code is deeply indented and has long names. Left alone, most calls
//! would take a line for each argument.

/// The longest line to make, not counting its indentation.
const WIDEST: usize = 150;
/// What comes before this is the user's, and stays as it was printed.
const OURS: &str = "mod generated {";

pub(super) fn rejoin(printed: &str) -> Vec<String> {
    let (mut lines, mut is_ours) = (Vec::new(), false);
    for line in printed.lines() {
        lines.push(line.to_owned());
        is_ours |= line == OURS;
        if is_ours {
            join_arguments(&mut lines);
            join_method(&mut lines);
        }
    }
    lines
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with("//")
}

/// If the last line closes a list that has an item on each line, makes one line of it.
fn join_arguments(lines: &mut Vec<String>) {
    let Some((close, before)) = lines.split_last().filter(|(last, _)| last.trim_start().starts_with(')'))
    else {
        return;
    };
    let is_item = |line: &&String| indent(line) > indent(close) && line.ends_with(',') && !is_comment(line);
    let first = before.len() - before.iter().rev().take_while(is_item).count();
    let Some(open) =
        before[..first].last().filter(|open| open.ends_with('(') && indent(open) == indent(close))
    else {
        return;
    };
    let items: Vec<_> = before[first..].iter().map(|item| item.trim_start()).collect();
    let items = items.join(" ");
    // The comma of a tuple with one member must stay.
    let is_call = open.trim_end_matches('(').ends_with(|last: char| last.is_alphanumeric() || last == '>');
    let items = if is_call { items.trim_end_matches(',') } else { &items };
    let joined = format!("{open}{items}{}", close.trim_start());
    if joined.trim_start().len() <= WIDEST {
        lines.truncate(first - 1);
        lines.push(joined);
    }
}

/// If the last line is a whole method call, puts it after its receiver.
fn join_method(lines: &mut Vec<String>) {
    let [.., receiver, call] = &mut lines[..] else { return };
    let call = call.trim_start();
    let is_whole = call.starts_with('.') && !call.starts_with("..") && !call.ends_with(['(', '{']);
    if is_whole && !is_comment(receiver) && receiver.trim_start().len() + call.len() <= WIDEST {
        receiver.push_str(call);
        lines.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_calls_are_joined() {
        let call = "return self\n    .f(\n        a,\n        g(\n            b,\n        ),\n    );\n";
        let others = "let x = (\n    a,\n);\nf(\n    // why,\n    a,\n);\n";
        let joined = rejoin(&format!("{call}{OURS}\n{call}{others}")).join("\n");
        assert_eq!(
            joined,
            format!("{call}{OURS}\nreturn self.f(a, g(b));\nlet x = (a,);\nf(\n    // why,\n    a,\n);")
        );
    }
}
