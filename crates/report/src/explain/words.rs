//! How a property, a setting and a path are written.

use eacheck_algebra::{Property, Setting};

/// `Condition 3 (removal)` or `The unit law`.
pub(crate) fn name(property: Property) -> String {
    match property {
        Property::Law(law) => format!("The {law} law"),
        Property::Condition(condition) => format!("Condition {} ({condition})", condition.number()),
    }
}

/// A path as a shell needs it.
pub(crate) fn quoted(path: &str) -> String {
    shlex::try_quote(path).map_or_else(|_| path.into(), String::from)
}

/// What the programs of a setting have.
pub(crate) fn calculus(setting: Setting) -> &'static str {
    match setting {
        Setting::Core => "handlers alone",
        Setting::Lift => "lift coercions",
        Setting::Erasure => "type erasure",
        Setting::LiftErasure => "lift coercions and type erasure",
    }
}
