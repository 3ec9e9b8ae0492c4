//! The page. It only handles the user interface; web workers read the files and do the computing.

mod browser;
mod build_id;
mod pool;
mod sharing;
mod shell;
mod state;
mod ui;
mod views;

use leptos::prelude::*;

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        web_sys::console::error_1(&panic.to_string().into());
        if let Some(notice) = document().get_element_by_id("crashed") {
            let _ = notice.remove_attribute("hidden");
        }
    }));
    pool::warm_up();
    if let Some(notice) = document().get_element_by_id("loading") {
        notice.remove();
    }
    mount_to_body(shell::Shell);
    // Files can be dropped at any moment. Their worker is large, so it waits until the page has what it needs.
    if !browser::address::is_embedded() {
        set_timeout(pool::warm_up_file_worker, std::time::Duration::from_secs(1));
    }
}
