//! The controls that answer a finding, and the list of the answers that have been given.

use crate::{
    state::App,
    ui::{Card, Entry, Fold},
};
use leptos::prelude::*;
use wardrop_stored::{Finding, Offer, ReadFlag, Repair};

/// A button for each way to read the files that a finding offers, and for each of its repairs.
#[component]
pub fn Answers(finding: Finding) -> impl IntoView {
    let data = App::get().data;
    let repair = move |repair: Repair| {
        view! { <button class="button" on:click=move |_| data.change(|set| _ = set.options.repairs.insert(repair))>{repair.label()}</button> }
    };
    match finding.applied {
        Some(repair) => view! {
            <button class="button quiet" on:click=move |_| data.change(|set| _ = set.options.repairs.remove(&repair))>"Undo the repair"</button>
        }
        .into_any(),
        None => view! {
            {finding.repairs.into_iter().map(repair).collect_view()}
            {finding.offers.into_iter().map(|offer| view! { <OfferControl offer /> }).collect_view()}
        }
        .into_any(),
    }
}

/// A button, or a small form if the offer needs a value from the user.
#[component]
fn OfferControl(offer: Offer) -> impl IntoView {
    let (data, label) = (App::get().data, offer.label.clone());
    match offer.blank.clone() {
        None => view! { <button class="button" on:click=move |_| _ = data.answer(&offer.flags)>{label}</button> }.into_any(),
        Some(blank) => view! { <FlagForm label placeholder=blank.to_lowercase() flags=move |text: String| offer.completed(&text) /> }.into_any(),
    }
}

/// A text field whose value, once applied, becomes flags for the reader.
#[component]
pub fn FlagForm(
    #[prop(into)] label: String,
    #[prop(into)] placeholder: String,
    #[prop(into)] flags: Callback<String, Vec<ReadFlag>>,
) -> impl IntoView {
    let data = App::get().data;
    // A reading that ends while the user types draws the form anew, and must take neither the text nor the focus.
    let draft = data.draft.with_value(|(of, text)| if *of == label { text.clone() } else { String::new() });
    let (input, was_in_use) = (NodeRef::<leptos::html::Input>::new(), !draft.is_empty());
    Effect::new(move || {
        let is_focus_free = document().active_element().is_none_or(|own| own.tag_name() == "BODY");
        _ = input.get().filter(|_| was_in_use && is_focus_free).map(|input| input.focus());
    });
    let (text, error) = (RwSignal::new(draft), RwSignal::new(None));
    let own_label = label.clone();
    let typed = move |value: String| {
        data.draft.set_value((own_label.clone(), value.clone()));
        text.set(value);
    };
    let apply = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let refusal = data.answer(&flags.run(text.get_untracked())).err();
        if refusal.is_none() {
            text.try_set(String::new());
            data.draft.set_value(Default::default());
        }
        error.try_set(refusal.map(|why| why + "."));
    };
    view! {
        <form class="flag-form" on:submit=apply>
            <label>
                {label.clone()}
                <input type="text" required autocomplete="off" placeholder=placeholder prop:value=text node_ref=input
                    on:input:target=move |event| typed(event.target().value()) />
            </label>
            <button class="button" aria-label=format!("Apply: {label}")>"Apply"</button>
            <span class="error" aria-live="polite">{error}</span>
        </form>
    }
}

/// A field for each answer that was given since the files could last be read, since one of them may be the fault.
#[component]
pub fn LatestAnswers() -> impl IntoView {
    let data = App::get().data;
    let settled =
        data.with(|content| content.files.options.flags()).filter(|_| !data.files.read().is_new).unwrap_or_default();
    let field = move |flag: ReadFlag| {
        let (label, text) = (format!("Your answer for --{}", flag.name), flag.value.clone());
        let enter = move |value: String| {
            let mut options = data.files.with_untracked(|set| set.options.clone());
            options.unset(&flag);
            if !value.trim().is_empty() {
                options.set(&ReadFlag { value, ..flag.clone() }).map_err(|why| why + ".")?;
            }
            data.change(|set| set.options = options);
            Ok(())
        };
        view! { <Entry label text enter help="Correct it, or empty it to take it back." /> }
    };
    let flags = data.files.read().options.flags().into_iter().filter(|flag| !settled.contains(flag));
    let fields: Vec<_> = flags.map(field).collect();
    (!fields.is_empty()).then(|| view! { <div class="fields">{fields}</div> })
}

/// Everything that the user has said about the files, as the command line's flags. Each can be taken back.
#[component]
pub fn GivenAnswers() -> impl IntoView {
    let data = App::get().data;
    let has_files = move || !data.files.read().is_empty();
    let flags = Memo::new(move |_| {
        if has_files() {
            data.files.read().options.flags()
        } else {
            data.with(|content| content.answers.clone()).unwrap_or_default()
        }
    });
    let item = move |flag: ReadFlag| {
        let text = flag.to_string();
        view! {
            <li>
                <code>{text.clone()}</code>
                <button class="button quiet" aria-label=format!("Take back {text}") disabled=move || !has_files()
                    on:click=move |_| data.change(|set| set.options.unset(&flag))>"Take back"</button>
            </li>
        }
    };
    view! {
        <Show when=move || !flags.read().is_empty()>
            <Fold title="What you have said about these files">
                <Card title="Your choices" lead="The command line takes the same flags.">
                    <ul class="given-answers">{move || flags.get().into_iter().map(item).collect_view()}</ul>
                </Card>
            </Fold>
        </Show>
    }
}
