//! The account that Postgres runs as when Kalor is root, which Postgres refuses to be.

use std::fs;
use std::io;
use std::os::unix::fs::{MetadataExt, lchown};
use std::path::Path;

use nix::unistd::{Uid, User, geteuid};

use crate::ClusterError;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Account {
    pub(crate) uid: u32,
    pub(crate) gid: u32,
}

impl Account {
    /// `None` unless this process is root. The owner of the first of `folders` that has an ordinary one comes first,
    /// so that a command run with sudo does not take a service's data away from it.
    pub(crate) fn choose(folders: &[&Path]) -> Result<Option<Self>, ClusterError> {
        if !geteuid().is_root() {
            return Ok(None);
        }
        let owners =
            folders.iter().filter_map(|folder| User::from_uid(Uid::from_raw(folder.metadata().ok()?.uid())).ok());
        let usual = ["postgres", "nobody"].into_iter().filter_map(|name| User::from_name(name).ok());
        let user = owners.chain(usual).flatten().find(|user| !user.uid.is_root()).ok_or(ClusterError::NoAccount)?;
        Ok(Some(Self { uid: user.uid.as_raw(), gid: user.gid.as_raw() }))
    }

    /// Makes `path` and all under it this account's, as a folder that root has copied needs. Follows no links.
    pub(crate) fn take(self, path: &Path) -> io::Result<()> {
        let metadata = fs::symlink_metadata(path)?;
        if metadata.uid() == self.uid {
            return Ok(());
        }
        if metadata.is_dir() {
            for entry in fs::read_dir(path)? {
                self.take(&entry?.path())?;
            }
        }
        // Last, so that an interrupted pass is taken up again.
        lchown(path, Some(self.uid), Some(self.gid))
    }
}
