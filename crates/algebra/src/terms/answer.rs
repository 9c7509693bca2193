//! Yes, no, or unknown.

/// An answer that may be missing. `Unknown` never means no.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Answer<T = ()> {
    Yes(T),
    No,
    #[default]
    Unknown,
}

impl<T> Answer<T> {
    /// What came with a yes.
    pub fn yes(self) -> Option<T> {
        match self {
            Answer::Yes(value) => Some(value),
            Answer::No | Answer::Unknown => None,
        }
    }
}

impl From<bool> for Answer {
    fn from(is_yes: bool) -> Answer {
        if is_yes { Answer::Yes(()) } else { Answer::No }
    }
}
