//! The worker that computes.

mod build_id;
mod file_content;
mod serve;

fn main() {
    serve::serve::<false>();
}
