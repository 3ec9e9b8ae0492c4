//! The little HTML that a report needs. All text passes through [`text`], which escapes it.

use crate::{
    charts::plot::{escaped, first_words},
    present::{columns, with_road_names},
};
use wardrop_core::model::{Cell, Network, Table};

/// A table with more rows than this is cut short, with a remark that says so.
const MOST_ROWS: usize = 400;
/// A summary lists this many of the reader's warnings, each cut to this width in pixels.
const MOST_WARNINGS: usize = 6;
const WARNING_WIDTH: f64 = 1100.0;

/// Wraps markup in an element. Returns nothing if the markup is empty.
pub(crate) fn element(tag: &str, class: &str, markup: &str) -> String {
    match (class, markup) {
        (_, "") => String::new(),
        ("", _) => format!("<{tag}>{markup}</{tag}>\n"),
        _ => format!("<{tag} class=\"{class}\">{markup}</{tag}>\n"),
    }
}

/// Escapes plain text and wraps it in an element.
pub(crate) fn text(tag: &str, class: &str, text: &str) -> String {
    element(tag, class, &escaped(text))
}

/// Puts markup under a heading. Returns nothing if the markup is empty.
pub(crate) fn section(title: &str, markup: &str) -> String {
    if markup.is_empty() { String::new() } else { element("section", "", &(text("h2", "", title) + markup)) }
}

pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    element("ul", "", &items.into_iter().map(|item| text("li", "", &item)).collect::<String>())
}

/// Lists the reader's warnings in one line each, for a page that has little room.
pub(crate) fn warnings(warnings: &[String]) -> String {
    let line = |warning: &String| text("li", "", &first_words(warning, WARNING_WIDTH));
    let more = warnings.len().checked_sub(MOST_WARNINGS + 1).map(|more| format!("And {} more.", more + 1));
    let lines: String = warnings.iter().take(MOST_WARNINGS).chain(&more).map(line).collect();
    if lines.is_empty() {
        lines
    } else {
        text("h3", "", "Warnings from reading the files") + &element("ul", "warnings", &lines)
    }
}

/// Renders a table without the columns that are empty or named in `hide`.
pub(crate) fn table(table: &Table, hide: &[&str]) -> String {
    let shown = columns::shown(table, hide);
    let class = |column: &columns::Column| if column.numeric { "number" } else { "" };
    let row = |cells: &Vec<Cell>| {
        let cell = |column| format!("<td class=\"{}\">{}</td>", class(column), escaped(&column.written(cells)));
        element("tr", "", &shown.iter().map(cell).collect::<String>())
    };
    let head: String = shown.iter().map(|column| text("th", class(column), &column.title())).collect();
    let body: String = table.rows.iter().take(MOST_ROWS).map(row).collect();
    let whole = element("table", "", &(element("thead", "", &element("tr", "", &head)) + &element("tbody", "", &body)));
    let cut = (table.rows.len() > MOST_ROWS).then(|| format!("The first {MOST_ROWS} of {} rows.", table.rows.len()));
    element("div", "table", &whole) + &text("p", "remark", &cut.unwrap_or_default())
}

/// Renders a table of links, with the names of their roads if they have any.
pub(crate) fn link_table(links: &Table, network: &Network) -> String {
    table(with_road_names(links, network).as_ref().unwrap_or(links), &[])
}

/// Returns the whole HTML file. Its content security policy forbids scripts and requests, as a second line of defence.
pub(crate) fn document(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
         <title>{} · Wardrop report</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n{body}</main>\n\
         <footer>Made with Wardrop {}. The method follows Zhang, Pourazarm, Cassandras and Paschalidis, \
         <cite>The Price of Anarchy in Transportation Networks</cite>.</footer>\n</body>\n</html>\n",
        escaped(title),
        include_str!("report.css"),
        env!("CARGO_PKG_VERSION"),
    )
}
