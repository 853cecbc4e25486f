//! Reading XML: each kind of input, each error, each limit, and properties of random documents.

mod collections;
mod content;
mod dtds;
mod encodings;
mod errors;
mod folder;
mod limits;
mod oracle;
mod printing;
mod properties;
mod references;
mod samples;
