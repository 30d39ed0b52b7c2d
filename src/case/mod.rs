//! Finding and reading a case, and saving its labels.

pub mod labels;
mod limits;
mod parts;
mod row;
mod sources;
mod spectrum_file;
mod text;

use anyhow::Context;

pub use parts::{Case, Request, Script, Truth};
pub use spectrum_file::{FILE_NAME as SPECTRUM_FILE_NAME, write_spectrum};
pub use text::{CodePage, read_text};

pub fn open(request: &Request) -> anyhow::Result<Case> {
    let path =
        if request.path.is_dir() { request.path.join(SPECTRUM_FILE_NAME) } else { request.path.clone() };
    let code_page = CodePage::named(request.encoding.as_deref())?;
    spectrum_file::read(&path, code_page).with_context(|| path.display().to_string())
}
