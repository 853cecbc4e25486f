//! The origin of an XML document, and where the files that it names are looked for.

use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// A file, a member of an archive, standard input or a string.
#[derive(Debug)]
pub(super) struct Source {
    /// What messages call it. An archive counts as a folder, as in `shelf.zip/a.xml`.
    pub(super) name: PathBuf,
    /// What the paths of its nodes start with, in a collection.
    pub(super) label: String,
    /// Its folder. A string has none.
    pub(super) folder: Option<PathBuf>,
    archive: Option<Rc<Companions>>,
}

/// The members of an archive that its documents may name, such as DTDs.
#[derive(Debug)]
pub(super) struct Companions {
    /// The folder that the archive lies in.
    folder: Option<PathBuf>,
    files: FxHashMap<PathBuf, Vec<u8>>,
}

impl Companions {
    /// `members` have their paths from the top of `archive`.
    pub(super) fn new(archive: &Source, members: Vec<(PathBuf, Vec<u8>)>) -> Rc<Self> {
        let placed = |(path, bytes)| (tidy(&archive.name.join::<PathBuf>(path)), bytes);
        let files = members.into_iter().map(placed).collect();
        Rc::new(Self { folder: archive.folder.clone(), files })
    }
}

impl Source {
    pub(super) fn file(path: &Path, label: String) -> Self {
        Self { name: path.into(), label, folder: path.parent().map(PathBuf::from), archive: None }
    }

    pub(super) fn standard_input() -> Self {
        Self::file(Path::new("<stdin>"), "-".to_owned())
    }

    pub(super) fn text() -> Self {
        Self { name: "<text>".into(), label: String::new(), folder: None, archive: None }
    }

    /// The member of this archive that has `path`.
    pub(super) fn member(&self, path: &Path, label: String, archive: &Rc<Companions>) -> Self {
        Self { archive: Some(Rc::clone(archive)), ..Self::file(&self.name.join(path), label) }
    }

    /// The folders in which a file is looked for by its name alone.
    pub(super) fn surroundings(&self) -> impl Iterator<Item = &Path> {
        let around_archive = self.archive.as_ref().and_then(|archive| archive.folder.as_deref());
        self.folder.as_deref().into_iter().chain(around_archive)
    }

    /// The bytes at `path`, if that lies in the same archive.
    pub(super) fn companion(&self, path: &Path) -> Option<&[u8]> {
        self.archive.as_ref()?.files.get(&tidy(path)).map(Vec::as_slice)
    }
}

/// The path with no `.`, `..` or root, as an archive's members are known.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => tidied.push(name),
            Component::ParentDir => _ = tidied.pop(),
            _ => {}
        }
    }
    tidied
}

/// A relative path with `/` on every system.
pub(super) fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}
