//! The real networks that tests read. They are kept outside the repository, so a test names what it needs and is
//! skipped if that is absent. `scripts/download-data` fetches the files that have a publisher.

use std::{
    env,
    io::Write,
    path::{Path, PathBuf},
};
use wardrop_core::model::Inputs;
use wardrop_read::InputFile;
use wardrop_stored::{ReadFlag, ReadOptions, Reading};

/// The part of the real data that a test has asked for, and that is known to be there.
pub struct Shared {
    data: PathBuf,
    needs: Vec<PathBuf>,
}

/// The folder that holds `data/` and `reference/`. The scripts and the browser tests choose it by the same rule.
pub fn folder() -> PathBuf {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap();
    checkout.join(match env::var_os("WARDROP_DATA") {
        Some(folder) if !folder.is_empty() => folder,
        _ if checkout.join("../shared/data").is_dir() => "../shared".into(),
        _ => "test-data".into(),
    })
}

/// Looks for the files or folders that a test needs, given as paths under `data/`:
/// `let Some(shared) = shared::find(&["tntp/Anaheim"]) else { return };`
///
/// If one is absent, this says that the test is skipped, or fails it when `WARDROP_REQUIRE_DATA` is `true`.
pub fn find(needs: &[&str]) -> Option<Shared> {
    let data = folder().join("data");
    let Some(absent) = needs.iter().map(|need| data.join(need)).find(|path| !path.exists()) else {
        return Some(Shared { data, needs: needs.iter().map(PathBuf::from).collect() });
    };
    let reason = format!("{} is absent; see \"Test data\" in CONTRIBUTING.md", absent.display());
    assert!(env::var("WARDROP_REQUIRE_DATA").as_deref() != Ok("true"), "{reason}");
    // The notice is written directly, since the test harness hides what `eprintln!` prints.
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("SKIPPED {test}: {reason}\n").as_bytes()).unwrap();
    None
}

impl Shared {
    /// A path under `data/`, such as `ema/i1/links.csv` or `../reference/tntp.csv`.
    ///
    /// It must lie within, or be a folder above, something that was named to [`find`]. Otherwise the test would pass
    /// for those who have all the data, and fail for those who do not.
    #[track_caller]
    pub fn path(&self, path: &str) -> PathBuf {
        let was_named = self.needs.iter().any(|need| Path::new(path).starts_with(need) || need.starts_with(path));
        assert!(was_named, "the test reads {path}, so it must name that to `shared::find`");
        self.data.join(path)
    }

    /// The files at these paths under `data/`, which may be folders.
    pub fn files(&self, paths: &[&str]) -> Vec<InputFile> {
        paths.iter().flat_map(|path| wardrop_read::disk::files_at(&self.path(path)).unwrap()).collect()
    }

    /// Those files as inputs, such as `shared.inputs(&["tntp/Anaheim"])`.
    pub fn inputs(&self, paths: &[&str]) -> Inputs {
        read(&self.files(paths)).inputs.unwrap_or_else(|fault| panic!("{fault}"))
    }
}

/// Cambridge's map, its zones and its counts of 2015, with any `more` of its files. It is absent as [`find`] says.
pub fn cambridge(more: &[&str]) -> Option<Inputs> {
    let names = ["overpass_drive.json", "dft_aadf_by_direction.csv", "zones.geojson"].iter().chain(more);
    let paths: Vec<String> = names.map(|name| format!("cambridge/{name}")).collect();
    let paths: Vec<&str> = paths.iter().map(String::as_str).collect();
    let mut options = ReadOptions::default();
    options.set(&ReadFlag::new("where", "", "year=2015")).unwrap();
    Some(wardrop_import::read(&find(&paths)?.files(&paths), &options, &mut |_| {}).inputs.unwrap())
}

/// Reads files with no choices made.
pub fn read(files: &[InputFile]) -> Reading {
    wardrop_import::read(files, &ReadOptions::default(), &mut |_| {})
}
