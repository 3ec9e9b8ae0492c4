//! The list of files, each with the role of its tables.

use crate::{
    state::{App, FileSet, Source},
    ui::{Card, FilePicker},
};
use leptos::prelude::*;
use wardrop::{
    formats::{FileReport, Role},
    jobs::FileName,
};

#[component]
pub fn Files() -> impl IntoView {
    let data = App::get().data;
    let actions = view! {
        <Show when=move || matches!(data.source(), Some(Source::Example(_))) && !data.is_behind()>
            <button class="button quiet" on:click=move |_| data.change(|_| {})>"Use these files"</button>
        </Show>
        <button class="button quiet" on:click=move |_| data.change(|set| *set = FileSet::default())>"Remove all"</button>
    };
    view! {
        <Card title="Files" actions=actions.into_any()>
            <ul class="files">
                <For each=move || data.files.with(|set| set.names().cloned().collect::<Vec<_>>()) key=|file| file.name.clone() let:file>
                    <FileRow file />
                </For>
            </ul>
        </Card>
    }
}

#[component]
fn FileRow(file: FileName) -> impl IntoView {
    let data = App::get().data;
    let name = file.name.clone();
    let file = StoredValue::new(file);
    let tables = move || {
        let report = data.report.read();
        report
            .files
            .iter()
            .map(|table| table.name.clone())
            .filter(|table| file.read_value().holds(table))
            .collect::<Vec<_>>()
    };
    let replace = move |files| {
        data.change(|set| {
            let old = file.get_value();
            set.remove(&old);
            set.add(files, old.landmark.as_deref());
        });
    };
    view! {
        <li aria-label=name.clone()>
            <strong>{name.clone()}</strong>
            <div class="stack tight">
                <For each=tables key=String::clone let:table>
                    <TableRole member=table != file.read_value().name table />
                </For>
            </div>
            <div class="actions">
                <FilePicker label="Replace" name=format!("Replace {name}") class="button quiet" picked=replace />
                <button class="button quiet" aria-label=format!("Remove {name}")
                    on:click=move |_| data.change(|set| set.remove(&file.read_value()))>"Remove"</button>
            </div>
        </li>
    }
}

/// What a table was taken for, which the user can change. A `member` of an archive or workbook shows its name.
#[component]
fn TableRole(member: bool, table: String) -> impl IntoView {
    let data = App::get().data;
    let label = format!("Role of {table}");
    let member = member.then(|| format!("{table}: "));
    let table = StoredValue::new(table);
    let report: Memo<FileReport> = Memo::new(move |_| {
        data.report.read().files.iter().find(|report| report.name == *table.read_value()).cloned().unwrap_or_default()
    });
    let stated = move || data.files.read().options.tables.get(&*table.read_value())?.role;
    let state = move |code: String| {
        data.change(|set| set.options.tables.entry(table.get_value()).or_default().role = code.parse().ok())
    };
    let automatic = move || match (stated(), report.read().role) {
        (Some(_), _) => "Automatic".to_owned(),
        (None, Some(role)) => format!("{} (automatic)", role.label()),
        (None, None) => "Not recognised".to_owned(),
    };
    let option = move |&role: &Role| view! { <option value=role.code() prop:selected=move || stated() == Some(role)>{role.label()}</option> };
    view! {
        <div class="role">
            <select aria-label=label on:change:target=move |event| state(event.target().value())>
                <option value="" prop:selected=move || stated().is_none()>{automatic}</option>
                {Role::ALL.iter().map(option).collect_view()}
            </select>
            <span class="muted">{member}{move || report.get().summary}</span>
        </div>
    }
}
