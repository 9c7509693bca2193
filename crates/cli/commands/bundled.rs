//! `eacheck list` and `eacheck new`

use crate::draft::{self, Draft};
use crate::status::{Outcome, Status};
use crate::{output, saving};
use eacheck::Algebra;
use eacheck::sources::bundled_names;
use eacheck_file::Editor;
use std::path::Path;

const GUIDE: &str = include_str!("../starter/guide.toml");
const STARTER: &str = include_str!("../starter/algebra.toml");

pub fn list() -> Outcome {
    let width = bundled_names().map(|(_, name)| name.len()).max().unwrap_or(0);
    let (mut text, mut last_folder) = (String::new(), None);
    for (folder, name) in bundled_names() {
        if last_folder.replace(folder) != Some(folder) {
            text += &format!(
                "{}{}:\n",
                if text.is_empty() { "" } else { "\n" },
                if folder.is_empty() { "paper" } else { folder }
            );
        }
        let algebra = Algebra::bundled(name)?.file().algebra.clone();
        text += &format!("  {name:width$}  {}\n", algebra.description.unwrap_or(algebra.name));
    }
    output::print(&text)?;
    Ok(Status::Yes)
}

pub fn new(path: &Path, from: Option<&str>) -> Outcome {
    let bytes = match from {
        Some(name) => copy_of(name, path)?,
        None => format!("{GUIDE}\n{STARTER}").into(),
    };
    saving::create(path, &bytes)?;
    output::print(&eacheck_algebra::printable(&format!(
        "Wrote {0}. Check it with: eacheck {0}",
        path.display()
    )))?;
    output::print("\n")?;
    Ok(Status::Yes)
}

/// A bundled algebra under the name of its new file, with links that work from anywhere.
fn copy_of(name: &str, path: &Path) -> Outcome<Vec<u8>> {
    let algebra = Algebra::bundled(name)?;
    let mut editor = Editor::new(algebra.file())?;
    editor.prepend_comments(&format!("{GUIDE}\n"));
    editor.set_name(&path.file_stem().unwrap_or_default().to_string_lossy());
    draft::move_links(&mut editor, algebra.file(), path);
    Ok(Draft::new(&editor, path)?.bytes)
}
