//! Bytes of any format as rows of text.

mod delimited;
mod json;
mod text;
mod tntp;

use super::{Choices, Format, InputFile, input::Cursor, limits, log::Log};
use crate::model::Fault;
use csv::StringRecord;
use std::{
    io::{self, Read},
    ops::ControlFlow,
    rc::Rc,
};

/// Hears each row with its number, and says whether to go on.
pub(super) type Visit<'a> = &'a mut dyn FnMut(u64, &StringRecord) -> Result<ControlFlow<()>, Fault>;
/// Goes through the rows from the top, as often as it is asked to.
type Scan = Box<dyn Fn(Visit) -> Result<(), Fault>>;

/// A table before anything is known about its meaning.
pub(super) struct Grid {
    pub format: Format,
    /// Given where the format has its own; otherwise the header is one of the rows.
    pub header: Option<Vec<String>>,
    /// Tags in upper case, with their values.
    pub metadata: Vec<(String, String)>,
    /// The decisions taken so far.
    pub taken: Choices,
    pub scan: Scan,
}

impl Grid {
    fn new(format: Format, header: Option<Vec<String>>, scan: impl Fn(Visit) -> Result<(), Fault> + 'static) -> Self {
        Self { format, header, metadata: Vec::new(), taken: Choices::default(), scan: Box::new(scan) }
    }
}

/// A table that was found in a file, or the reason why it cannot be opened.
pub(super) struct Found {
    pub name: String,
    pub depth: usize,
    /// The bytes that reading it will fetch.
    pub size: u64,
    pub choices: Choices,
    pub grid: Result<Grid, Fault>,
}

/// Bytes that can be read from the start any number of times.
#[derive(Clone)]
struct Stream(Rc<dyn Fn() -> io::Result<Box<dyn Read>>>);

impl Stream {
    fn open(&self) -> Result<Box<dyn Read>, Fault> {
        (self.0)().map_err(unreadable)
    }

    /// The first `count` bytes, or all if there are fewer.
    fn head(&self, count: u64) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::with_capacity(count.min(1 << 16) as usize);
        self.open()?.take(count).read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }
}

/// The fault that a reader wrapped in `error`, or else one that quotes it.
fn unreadable(error: io::Error) -> Fault {
    error.downcast().unwrap_or_else(|error| damaged("file", error))
}

fn damaged(kind: &str, error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("The {kind} cannot be read ({error})"), "Check that it is whole, or save it again")
}

/// The tables in `file`.
pub(super) fn open(file: &InputFile, log: &Log) -> Vec<Found> {
    let cursor = Cursor::new(file.content.clone(), log.fetched.clone());
    let size = cursor.size();
    let stream = Stream(Rc::new(move || Ok(Box::new(cursor.clone()))));
    let choices = log.options.choices_for(&file.name, &file.choices);
    let grid = limits::BYTES.check(size).and_then(|()| {
        let text = text::Text::new(stream, &choices)?;
        if json::recognises(&text.head) {
            json::open(&file.name, text)
        } else if tntp::recognises(&file.name, &text.head) {
            tntp::open(text)
        } else {
            Ok(delimited::open(text, &choices))
        }
    });
    vec![Found { name: file.name.clone(), depth: file.depth, size, choices, grid }]
}
