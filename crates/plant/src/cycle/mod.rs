//! A unit's assets of any kind, the links between them and the order in which they are computed.

mod asset;
pub(crate) mod fingerprint;
mod layout;
pub(crate) mod links;
pub(crate) mod read;
mod unit;

pub use asset::Asset;
pub use fingerprint::stable_hash;
pub use layout::{AssetInput, AssetLink};
pub use unit::{Fingerprint, Unit};
