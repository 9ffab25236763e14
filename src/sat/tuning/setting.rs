//! The rows of the tuning table as users see them: listed, and set by name.

use super::{SETTINGS, Tuning};

/// A number that tunes the solver; see [`Options::set`](crate::sat::Options::set). Names, defaults and
/// ranges may change from one release to the next.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub(super) field: &'static str,
    pub(super) meaning: &'static str,
    pub(super) default: f64,
    pub(super) min: f64,
    pub(super) max: f64,
    pub(super) is_whole: bool,
    pub(super) store: fn(&mut Tuning, f64),
}

/// Why [`Options::set`](crate::sat::Options::set) has refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingError(String);

impl Setting {
    /// Every setting, related ones together.
    #[must_use]
    pub fn all() -> &'static [Self] {
        SETTINGS
    }

    /// Its name, with hyphens between words.
    #[must_use]
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    /// What it does, in a sentence or two that may refer to the setting before.
    #[must_use]
    pub fn meaning(&self) -> &'static str {
        self.meaning.trim()
    }

    /// The value that it has unless it is set.
    #[must_use]
    pub fn default_value(&self) -> f64 {
        self.default
    }

    /// The values that it may have.
    #[must_use]
    pub fn range(&self) -> std::ops::RangeInclusive<f64> {
        self.min..=self.max
    }
}

impl Tuning {
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), SettingError> {
        let field = name.replace('-', "_").to_ascii_lowercase();
        let Some(setting) = SETTINGS.iter().find(|setting| setting.field == field) else {
            return Err(SettingError(format!("there is no setting `{name}`")));
        };
        let Setting { min, max, is_whole, .. } = *setting;
        if !setting.range().contains(&value) || (is_whole && value.fract() != 0.0) {
            let kind = if is_whole { "a whole number" } else { "a number" };
            return Err(SettingError(format!("`{name}` takes {kind} from {min} to {max}")));
        }
        (setting.store)(self, value);
        Ok(())
    }
}

/// The type of a setting.
pub(super) trait Number {
    const IS_WHOLE: bool;

    /// The value is within the setting's range.
    fn from_f64(value: f64) -> Self;
}

impl Number for f64 {
    const IS_WHOLE: bool = false;

    fn from_f64(value: f64) -> Self {
        value
    }
}

macro_rules! whole_numbers {
    ($($kind:ty),*) => {$(
        impl Number for $kind {
            const IS_WHOLE: bool = true;

            fn from_f64(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}

whole_numbers!(u32, u64, usize);
