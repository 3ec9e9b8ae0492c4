//! The main loop of a worker, which answers the page's jobs one at a time.

use crate::{build_id, file_content::FileContent};
use js_sys::{Array, Date, Object, Reflect, Uint8Array};
use std::sync::atomic::{AtomicU64, Ordering};
use wardrop_core::{
    model::{Error, Inputs},
    progress::Meter,
};
use wardrop_jobs::{JobContext, Reply, Request, decode, encode, warm_up_reader, warm_up_solver};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

const MS_BETWEEN_REPORTS: u64 = 100;

pub fn serve<const USES_FILES: bool>() {
    std::panic::set_hook(Box::new(|panic| reply(&Reply::Panicked(panic.to_string()))));
    let mut inputs = Inputs::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        reply(&Reply::Done(answer::<USES_FILES>(&event.data().unchecked_into(), &mut inputs)));
    });
    if is_early() {
        // If this fails, the first job is only slower.
        let _ = if USES_FILES { warm_up_reader() } else { warm_up_solver() };
    }
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    reply(&Reply::Ready(build_id::BUILD_ID.to_owned()));
}

/// Answers one message, which holds the files, the request and, if they have changed, the inputs.
fn answer<const USES_FILES: bool>(message: &Array, inputs: &mut Inputs) -> Result<Vec<u8>, Error> {
    let part = |index| message.get(index).dyn_into::<Uint8Array>().ok().map(|bytes| bytes.to_vec());
    if let Some(bytes) = part(2) {
        *inputs = decode(&bytes)?;
    }
    let Request { settings, job } = decode(&part(1).unwrap_or_default())?;
    let files: Vec<_> =
        Array::from(&message.get(0)).iter().map(|file| FileContent::shared(file.unchecked_into())).collect();
    let reported = AtomicU64::new(Date::now() as u64);
    let meter = Meter::new(move |share| {
        let now = Date::now() as u64;
        if now > reported.load(Ordering::Relaxed) + MS_BETWEEN_REPORTS {
            reported.store(now, Ordering::Relaxed);
            reply(&Reply::Progress(share));
        }
    });
    let context = JobContext { inputs, settings: &settings, files: &files };
    meter.clone().watch(|| job.answer::<USES_FILES>(&context, &mut |share| meter.reach(share)))
}

/// Whether the page started this worker before it had a job for it.
fn is_early() -> bool {
    let address = Reflect::get(&scope(), &"location".into()).map(|own| Object::from(own).to_string());
    address.is_ok_and(|address| address.includes("&early", 0))
}

fn reply(reply: &Reply) {
    let bytes = Uint8Array::from(encode(reply).unwrap_throw().as_slice());
    scope().post_message_with_transfer(&bytes, &Array::of1(&bytes.buffer())).unwrap_throw();
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
