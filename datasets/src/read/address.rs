//! The system identifiers by which a document names other files.

/// Whether a system identifier names something on another machine: an address, or a network share.
pub(super) fn is_remote(system: &str) -> bool {
    let path = without_file_scheme(system).replace('\\', "/");
    path.contains("://") || path.starts_with("//") || path.starts_with("/??/")
}

pub(super) fn without_file_scheme(system: &str) -> &str {
    let Some(path) = system.strip_prefix("file:") else { return system };
    let local = path.strip_prefix("//localhost").or(path.strip_prefix("//"));
    local.filter(|local| local.starts_with('/')).unwrap_or(path)
}
