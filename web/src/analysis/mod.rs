//! The plots and studies.

use leptos::prelude::*;

#[component]
pub fn Analysis() -> impl IntoView {}
