//! Files that are ready to be saved.

use super::csv::csv;
use serde::{Deserialize, Serialize};
use std::io::{Cursor, Write};
use wardrop_core::model::{Error, Table};
use zip::{ZipWriter, write::SimpleFileOptions};

/// A file that is ready to be saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutputFile {
    /// Its path, with `/` between folders. Of a user's text it has at most plain letters and digits.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl OutputFile {
    /// A file of these bytes, or of this text.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// A table as CSV. `folder` is empty or ends in `/`.
    pub fn of_table(folder: &str, table: &Table) -> Self {
        Self::new(format!("{folder}{}.csv", table.name), csv(table))
    }
}

/// The files in one zip archive.
pub fn zip(files: &[OutputFile]) -> Result<Vec<u8>, Error> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        archive.start_file(&file.name, SimpleFileOptions::default()).map_err(unwritten)?;
        archive.write_all(&file.bytes).map_err(unwritten)?;
    }
    Ok(archive.finish().map_err(unwritten)?.into_inner())
}

/// The error for a file that its format cannot hold.
pub(super) fn unwritten(error: impl std::fmt::Display) -> Error {
    Error::too_large(format!("The file cannot be made ({error})"), "Export fewer days, or as CSV")
}
