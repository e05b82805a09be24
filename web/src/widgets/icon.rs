//! Line icons on an 18-pixel grid.

use leptos::prelude::*;

fn path(name: &str) -> &'static str {
    match name {
        "select" => "M4 2.5v11.5l3.2-2.9 2 4.4 2-.9-2-4.3H13.5z",
        "circle" => "M9 2.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13z",
        "sector" => "M3.5 14.5v-11a11 11 0 0 1 11 11z",
        "rectangle" => "M2.5 4.5h13v9h-13z",
        "ellipse" => "M9 4.5a7 4.5 0 1 0 0 9 7 4.5 0 0 0 0-9z",
        "polygon" => "M9 2.5l6.5 4.8-2.5 7.7H5L2.5 7.3z",
        "freehand" => "M3 7c0-3 3-5 5-3.5S11 6 13 6s3.5 4 1 7-5 1-7 1.5S3 13 3.5 11 3 9 3 7z",
        "coat" => "M9 2a7 7 0 1 0 0 14A7 7 0 0 0 9 2zm0 3a4 4 0 1 0 0 8 4 4 0 0 0 0-8z",
        "core" => "M9 2a7 7 0 1 0 0 14A7 7 0 0 0 9 2zm0 6a1 1 0 1 0 0 2 1 1 0 0 0 0-2z",
        "split" => "M9 2a7 7 0 1 0 0 14A7 7 0 0 0 9 2zm0 0v7l6 3.5M9 9l-6 3.5",
        "undo" => "M6.5 3.5L3 7l3.5 3.5M3 7h8a3.75 3.75 0 0 1 0 7.5H8",
        "redo" => "M11.5 3.5L15 7l-3.5 3.5M15 7H7a3.75 3.75 0 0 0 0 7.5h3",
        "duplicate" => "M6.5 6.5h9v9h-9zM2.5 11.5v-9h9",
        "delete" => "M3 5h12M7 5V2.5h4V5M4.5 5l.7 10.5h7.6L13.5 5",
        "download" => "M9 2.5v9M5.5 8L9 11.5 12.5 8M3 12.5v3h12v-3",
        "upload" => "M9 11.5v-9M5.5 6L9 2.5 12.5 6M3 12.5v3h12v-3",
        "link" => {
            "M7.5 10.5l3-3M8 5l1.3-1.3a3.5 3.5 0 0 1 5 5L13 10M10 13l-1.3 1.3a3.5 3.5 0 0 1-5-5L5 8"
        }
        "examples" => "M3 3h4.5v4.5H3zM10.5 3H15v4.5h-4.5zM3 10.5h4.5V15H3zM10.5 10.5H15V15h-4.5z",
        "help" => "M9 2a7 7 0 1 0 0 14A7 7 0 0 0 9 2zM7.1 7.2A1.9 1.9 0 1 1 9 9.1v.8M9 12.4v.1",
        "new" => "M4 2.5h6.5L14 6v9.5H4zM9 7.5v5M6.5 10h5",
        "plus" => "M9 4v10M4 9h10",
        "minus" => "M4 9h10",
        "fit" => "M3 6.5V3h3.5M11.5 3H15v3.5M15 11.5V15h-3.5M6.5 15H3v-3.5",
        "eye" => {
            "M1.5 9C3 6 5.7 4.2 9 4.2S15 6 16.5 9C15 12 12.3 13.8 9 13.8S3 12 1.5 9zM9 7a2 2 0 1 0 0 4 2 2 0 0 0 0-4z"
        }
        "eye-shut" => {
            "M1.5 7.5C3 10 5.7 11.5 9 11.5s6-1.5 7.5-4M9 11.5V14M4.5 10.4L3 12.5M13.5 10.4l1.5 2.1"
        }
        "lock" => "M4 8h10v7.5H4zM6 8V5.5a3 3 0 0 1 6 0V8",
        "close" => "M4.5 4.5l9 9M13.5 4.5l-9 9",
        "down" => "M5.5 7.5L9 11l3.5-3.5",
        "play" => "M5.5 3.5v11l9-5.5z",
        "pause" => "M6.5 4v10M11.5 4v10",
        "wave" => "M2 9c1.5-7 3.2-7 4.7 0s3.1 7 4.6 0S14.5 2 16 9",
        "line" => "M2.5 3v12h13M5 12l3-6 2.5 4L15 4",
        "warning" => "M9 2.5l7 12.5H2zM9 7.5v3.2M9 12.8v.1",
        "external" => "M7.5 3.5h-4v11h11v-4M10.5 3H15v4.5M15 3L8.5 9.5",
        _ => "",
    }
}

/// A decorative icon; its button carries the label.
#[component]
pub fn Icon(name: &'static str) -> impl IntoView {
    view! {
        <svg class="icon" viewBox="0 0 18 18" aria-hidden="true">
            <path d=path(name) />
        </svg>
    }
}

/// A button that shows only an icon.
#[component]
pub fn IconButton(
    icon: &'static str,
    #[prop(into)] label: String,
    #[prop(into, default = false.into())] disabled: Signal<bool>,
) -> impl IntoView {
    let title = label.clone();
    view! {
        <button class="quiet square" aria-label=label title=title disabled=disabled>
            <Icon name=icon />
        </button>
    }
}
