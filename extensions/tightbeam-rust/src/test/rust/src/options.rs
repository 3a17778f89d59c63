//! The command line, and the keys that it names.

use crate::Outcome;
use std::{collections::HashMap, fs, path::PathBuf, str::FromStr, sync::Arc};
use tightbeam::crypto::cms::KeyAgreementIdentity;
use tightbeam::crypto::hpke::DhKemSecp256k1;
use tightbeam::crypto::k256::pkcs8::DecodePrivateKey;
use tightbeam::crypto::key::Secp256k1KeyProvider;
use tightbeam::crypto::policy::Secp256k1Policy;
use tightbeam::crypto::sign::SigningIdentity;
use tightbeam::crypto::x509::store::{CertificateTrustBuilder, CertificateTrustStore, NoRevocation, TrustBuilder};
use tightbeam::crypto::x509::{Certificate, KeyCurves};
use tightbeam::der::DecodePem;
use tightbeam::SigningKey;

const KNOWN: &str = "keys name peer handshake hybrid mux nagle client-auth anonymous budgets to through scenario \
                     features count size chunk in-flight seconds";

#[derive(Clone)]
pub struct Options(HashMap<String, String>);

impl Options {
    pub fn parse(arguments: impl Iterator<Item = String>) -> Outcome<Self> {
        let pairs = arguments.map(|argument| match argument.split_once('=') {
            Some((name, value)) if KNOWN.split(' ').any(|known| known == name) => Ok((name.into(), value.into())),
            _ => Err(format!("'{argument}' is not option=value; the options are: {KNOWN}")),
        });
        Ok(Self(pairs.collect::<Result<_, _>>()?))
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut copy = self.clone();
        copy.0.insert(name.into(), value.into());
        copy
    }

    pub fn text<'a>(&'a self, name: &str, default: &'a str) -> &'a str {
        self.0.get(name).map_or(default, String::as_str)
    }

    pub fn value<T: FromStr>(&self, name: &str, default: T) -> Outcome<T> {
        let parse = |text: &String| text.parse().map_err(|_| format!("'{text}' is no value for {name}").into());
        self.0.get(name).map_or(Ok(default), parse)
    }

    pub fn own(&self) -> &str {
        self.text("name", "server")
    }

    pub fn peer(&self) -> &str {
        self.text("peer", "server")
    }

    pub fn read(&self, file: String) -> Outcome<String> {
        let path = PathBuf::from(self.text("keys", "keys")).join(file);
        fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()).into())
    }

    pub fn certificate(&self, name: &str) -> Outcome<Certificate> {
        Ok(Certificate::from_pem(self.read(format!("{name}.pem"))?)?)
    }

    pub fn key(&self, name: &str) -> Outcome<SigningKey> {
        Ok(SigningKey::from_pkcs8_pem(&self.read(format!("{name}.key"))?)?)
    }

    pub fn identity(&self) -> Outcome<SigningIdentity> {
        let key = Secp256k1KeyProvider::from(self.key(self.own())?);
        Ok(SigningIdentity::new(self.certificate(self.own())?, Arc::new(key))?)
    }

    pub fn agreement(&self) -> Outcome<KeyAgreementIdentity<DhKemSecp256k1>> {
        let name = format!("{}-agreement", self.own());
        let key = Arc::new(Secp256k1KeyProvider::from(self.key(&name)?));
        Ok(KeyAgreementIdentity::<DhKemSecp256k1>::new(self.certificate(&name)?, key)?)
    }

    pub fn trust(&self, names: &[&str]) -> Outcome<Arc<CertificateTrustStore>> {
        let mut store = CertificateTrustBuilder::new(Secp256k1Policy::default(), KeyCurves::HOUSE, NoRevocation);
        for name in names {
            store = store.with_certificate(self.certificate(name)?)?;
        }
        Ok(Arc::new(store.build()))
    }
}
