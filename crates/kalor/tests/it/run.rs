//! Runs the binary from the project's root.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn kalor(args: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_kalor"))
        .args(args)
        .current_dir(root())
        .env_remove("KALOR_CONFIG")
        .output()
        .unwrap()
}

/// Standard output of a run that must succeed.
pub(crate) fn text(args: &[&str]) -> String {
    let output = kalor(args);
    assert!(output.status.success(), "{args:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub(crate) fn json(args: &[&str]) -> serde_json::Value {
    serde_json::from_str(&text(&[args, &["--format", "json"]].concat())).unwrap()
}

/// Standard error of a run that must end with this status and give no result.
pub(crate) fn refusal(status: i32, args: &[&str]) -> String {
    let output = kalor(args);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(status), 0), "{args:?}: {message}");
    message
}

/// Writes a file in a folder, and gives its path.
pub(crate) fn file(folder: &tempfile::TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}
