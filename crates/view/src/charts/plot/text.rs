//! Measures, shortens, wraps and escapes text.
//!
//! Widths are estimated from a small table of character widths, because true measurement needs a font, which a worker
//! does not have.

pub(crate) const FONTS: &str = "system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif";
/// The size of all text.
pub(super) const FONT_SIZE: f64 = 13.0;
/// The distance from one line of text to the next.
pub(super) const LINE_HEIGHT: f64 = 18.0;

/// Estimates the width of `text` in any common sans-serif font, erring on the wide side.
pub(crate) fn width(text: &str) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | 'I' | ' ' | '\u{a0}' | '.' | ',' | ':' | ';' | '\'' | '|' => 0.31,
        'f' | 'r' | 't' | '(' | ')' | '-' | '/' => 0.4,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' | '→' => 0.97,
        'A'..='Z' | '<' | '>' | '=' | '+' | '&' | '#' | '×' | '−' => 0.76,
        '\u{1100}'.. => 1.1,
        _ => 0.62,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// Replaces the characters that XML forbids, and those that change the direction of text. It does not escape.
pub(super) fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// Escapes `text` for use in an element or an attribute.
pub(crate) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Shortens `text` to fit `room`. It cuts from the middle, because names that start alike often end differently.
pub(crate) fn shortened(text: &str, room: f64) -> String {
    let text = printable(text);
    if width(&text) <= room {
        return text;
    }
    let chars: Vec<char> = text.chars().collect();
    let cut = |kept: usize| {
        let (head, tail) = (&chars[..kept - kept / 3], &chars[chars.len() - kept / 3..]);
        format!("{}…{}", String::from_iter(head).trim_end(), String::from_iter(tail).trim_start())
    };
    (1..chars.len()).map(cut).take_while(|text| width(text) <= room).last().unwrap_or_else(|| "…".to_owned())
}

/// The whole words at the start of `text` that fit `room`, with a mark if more follow.
pub(crate) fn first_words(text: &str, room: f64) -> String {
    match &wrapped(&printable(text), room)[..] {
        [first, _, ..] => format!("{first} …"),
        lines => lines.concat(),
    }
}

/// Wraps `text` into lines no wider than `room`.
pub(crate) fn wrapped(text: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if width(line) + width(" ") + width(word) <= room => *line += &format!(" {word}"),
            _ => lines.push(shortened(word, room)),
        }
    }
    lines
}

/// Fits `text` into `room` on one line, or else on two that a line feed separates. The second is shortened as needed.
pub(super) fn on_two_lines(text: &str, room: f64) -> String {
    match &wrapped(text, room)[..] {
        [first, rest @ ..] if !rest.is_empty() => format!("{first}\n{}", shortened(&rest.join(" "), room)),
        _ => shortened(text, room),
    }
}
