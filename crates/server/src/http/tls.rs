//! The daemon's certificate, read again whenever its files change.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::TlsAcceptor;

use crate::DaemonError;

/// A certificate chain and its private key.
pub struct Tls {
    files: [PathBuf; 2],
    modified: [Option<SystemTime>; 2],
    acceptor: TlsAcceptor,
}

impl Tls {
    /// Reads two PEM files, which may be the same one.
    pub fn load(chain: &Path, key: &Path) -> Result<Tls, DaemonError> {
        let files = [chain.to_owned(), key.to_owned()];
        let modified = modified(&files);
        Ok(Tls { acceptor: read(&files).map_err(DaemonError::Refused)?, files, modified })
    }

    pub(super) fn acceptor(&mut self) -> TlsAcceptor {
        let modified = modified(&self.files);
        if modified != self.modified {
            self.modified = modified;
            match read(&self.files) {
                Ok(acceptor) => {
                    self.acceptor = acceptor;
                    tracing::info!("using the renewed TLS certificate");
                }
                Err(cause) => tracing::warn!("keeping the old TLS certificate: {cause}"),
            }
        }
        self.acceptor.clone()
    }
}

fn modified(files: &[PathBuf; 2]) -> [Option<SystemTime>; 2] {
    files.each_ref().map(|file| file.metadata().and_then(|file| file.modified()).ok())
}

fn read([chain_file, key_file]: &[PathBuf; 2]) -> Result<TlsAcceptor, String> {
    let (chain_name, key_name) = (chain_file.display(), key_file.display());
    let chain: Vec<_> = CertificateDer::pem_file_iter(chain_file)
        .and_then(Iterator::collect)
        .map_err(|error| format!("cannot read the certificate in {chain_name}: {error}"))?;
    if chain.is_empty() {
        return Err(format!("{chain_name} holds no certificate in PEM form"));
    }
    let key = PrivateKeyDer::from_pem_file(key_file)
        .map_err(|error| format!("cannot read an unencrypted PEM private key from {key_name}: {error}"))?;
    #[expect(deprecated, reason = "it lacks post-quantum key exchange, but sqlx uses it and it builds anywhere")]
    let cryptography = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(cryptography)
        .with_safe_default_protocol_versions()
        .and_then(|config| config.with_no_client_auth().with_single_cert(chain, key))
        .map_err(|error| format!("the key in {key_name} cannot serve the certificate in {chain_name}: {error}"))?;
    Ok(Arc::new(config).into())
}
