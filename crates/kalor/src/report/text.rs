//! Figures and columns for a terminal.

const WIDTH: usize = 100;

/// Rows in columns, indented. Those for which `right` holds are aligned right.
pub(crate) fn aligned(rows: &[Vec<String>], right: impl Fn(usize) -> bool) -> String {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: Vec<usize> = (0..count).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate();
        let cells = cells.map(
            |(at, (cell, &width))| if right(at) { format!("  {cell:>width$}") } else { format!("  {cell:width$}") },
        );
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// `lead` and then the text, in lines that fit a terminal and are indented further than the first.
pub(crate) fn wrapped(lead: &str, text: &str) -> String {
    let indent = " ".repeat(lead.len() - lead.trim_start().len() + 1);
    let (mut done, mut line) = (String::new(), lead.to_owned());
    for word in text.split_whitespace() {
        if line.chars().count() + word.chars().count() >= WIDTH {
            done += &std::mem::replace(&mut line, indent.clone());
            done.push('\n');
        }
        line.push(' ');
        line += word;
    }
    done + &line + "\n"
}
