//! The worker that reads and writes files. Its libraries are large, so it is fetched only when needed.

mod build_id;
mod file_content;
mod serve;

fn main() {
    serve::serve::<true>();
}
