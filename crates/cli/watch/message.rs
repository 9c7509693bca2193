//! What wakes the loop of a watch.

#[derive(PartialEq)]
pub enum Message {
    /// Something happened in a watched folder.
    Activity,
    Finished,
    CtrlC,
}
