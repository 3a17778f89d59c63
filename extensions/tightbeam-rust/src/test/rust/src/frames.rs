//! Builds and checks frames with a list of features. The list is the frame's id, so the receiver knows what to demand.

use crate::{check, Options, Outcome};
use tightbeam::builder::TypeBuilder;
use tightbeam::clock::UnixMillis;
use tightbeam::compress::ZstdCompression;
use tightbeam::crypto::cms::KemRecipient;
use tightbeam::crypto::hash::{Sha3_256, Sha3_512};
use tightbeam::crypto::hpke::{HpkeDecryptor, HpkeEncryptor};
use tightbeam::crypto::key::Aes256GcmKeyProvider;
use tightbeam::crypto::profiles::DefaultCryptoProvider;
use tightbeam::crypto::sign::{ecdsa::Secp256k1Signature, CertifiedKey};
use tightbeam::crypto::x509::store::{CertificateTrust, TrustVerification};
use tightbeam::crypto::x509::{KeyPurposes, PeerCertificate};
use tightbeam::der::{asn1::OctetString, Decode, Encode, Sequence};
use tightbeam::matrix::MatrixDyn;
use tightbeam::{Beamable, Frame, MessagePriority, Version};

pub const PREFIX: &str = "features:";
pub const SALT: [u8; 32] = [7; 32];
const LIFETIME: u64 = 600;
const CELLS: [u8; 4] = [1, 2, 3, 4];
pub const SHARED_KEY: [u8; 32] = [9; 32];
pub const SHARED_KEY_NAME: &str = "shared";

#[derive(Beamable, Sequence, Clone, Debug, PartialEq)]
pub struct Note {
    data: OctetString,
}

impl Note {
    pub fn of(data: impl Into<Vec<u8>>) -> Outcome<Self> {
        Ok(Self { data: OctetString::new(data)? })
    }
}

pub fn plain(id: &str, note: Note) -> Outcome<Frame> {
    Ok(Version::V0.compose().with_id(id).with_order(1).with_message(note).build()?)
}

/// Returns a frame whose message is not DER, which the crate's builder cannot make.
pub fn raw(message: Vec<u8>) -> Outcome<Frame> {
    #[derive(Sequence)]
    struct Metadata {
        id: OctetString,
        order: u64,
    }
    #[derive(Sequence)]
    struct Fields {
        version: Version,
        metadata: Metadata,
        message: OctetString,
    }
    let metadata = Metadata { id: OctetString::new([])?, order: 0 };
    Ok(Frame::from_der(&Fields { version: Version::V0, metadata, message: OctetString::new(message)? }.to_der()?)?)
}

/// The frame that the `previous` feature links to; both ends can make it.
fn previous() -> Outcome<tightbeam::DigestInfo> {
    Ok(plain("previous", Note::of([1])?)?.compute_hash::<Sha3_256>()?)
}

fn shared_key() -> Outcome<Aes256GcmKeyProvider> {
    Ok(Aes256GcmKeyProvider::new(SHARED_KEY.to_vec(), SHARED_KEY_NAME)?)
}

pub fn build(features: &str, note: Note, options: &Options) -> Outcome<Frame> {
    let id = format!("{PREFIX}{features}");
    let mut frame = Version::V3.compose().with_id(id).with_order(UnixMillis::now().get()).with_message(note);
    for feature in features.split('+') {
        frame = match feature {
            "plain" => frame,
            "zstd" => frame.with_compression(ZstdCompression::default()),
            "integrity" => frame.with_message_hasher::<Sha3_256>([]),
            "salted" => frame.with_message_hasher::<Sha3_256>(SALT),
            "witness" => frame.with_witness_hasher::<Sha3_256>(),
            "sha3-512" => frame.with_message_hasher::<Sha3_512>([]).with_witness_hasher::<Sha3_512>(),
            "priority" => frame.with_priority(MessagePriority::Expedited),
            "lifetime" => frame.with_lifetime(LIFETIME),
            "previous" => frame.with_previous_hash(previous()?),
            "matrix" => frame.with_matrix_dyn(MatrixDyn::from_row_major(2, CELLS).ok_or("a square matrix")?),
            "shared" => frame.with_encryptor(shared_key()?),
            "recipient" => {
                let certificate = options.certificate(&format!("{}-agreement", options.peer()))?;
                let recipient = PeerCertificate::parse(certificate, KeyPurposes::HOUSE.server)?;
                let recipient = KemRecipient::from_certificate(recipient)?;
                frame.with_encryptor(HpkeEncryptor::<DefaultCryptoProvider>::new(recipient))
            }
            "signed" => {
                let signer = CertifiedKey::new(&options.certificate(options.own())?, options.key(options.own())?)?;
                frame.with_signer::<Secp256k1Signature, _>(signer)
            }
            other => return Err(format!("there is no feature '{other}'").into()),
        };
    }
    Ok(frame.build()?)
}

/// Returns the message, having checked that each feature is present and holds.
pub async fn open(features: &str, frame: &Frame, options: &Options) -> Outcome<Note> {
    let has = |wanted| features.split('+').any(|feature| feature == wanted);
    let zstd = ZstdCompression::default();
    let mut opened = frame.clone();
    let note: Note = if has("shared") {
        opened.decrypt(&shared_key()?, Some(&zstd)).await?
    } else if has("recipient") {
        opened.decrypt(&HpkeDecryptor::<DefaultCryptoProvider>::new(options.agreement()?), Some(&zstd)).await?
    } else {
        if has("zstd") {
            // What this returns is the proofs, which are checked below on the frame as it came.
            let _ = opened.inflate_in_place(&zstd)?;
        }
        opened.decode_message()?
    };
    let metadata = frame.metadata();
    for feature in features.split('+') {
        let holds = match feature {
            "plain" => frame.body_transform().is_none(),
            "zstd" => metadata.compactness().is_some(),
            "integrity" => frame.verify_commitment_of::<Sha3_256, _>(&note, [])?,
            "salted" => frame.verify_commitment_of::<Sha3_256, _>(&note, SALT)?,
            "witness" => frame.verify_frame_integrity::<Sha3_256>()?,
            "sha3-512" => {
                frame.verify_commitment_of::<Sha3_512, _>(&note, [])? && frame.verify_frame_integrity::<Sha3_512>()?
            }
            "priority" => metadata.priority() == Some(MessagePriority::Expedited),
            "lifetime" => metadata.lifetime() == Some(LIFETIME),
            "previous" => metadata.previous_frame() == Some(&previous()?),
            "matrix" => metadata.matrix().map(MatrixDyn::as_bytes) == Some(&CELLS[..]),
            "shared" | "recipient" => metadata.confidentiality().is_some(),
            "signed" => {
                matches!(options.trust(&[options.peer()])?.verify_frame(frame), TrustVerification::Verified(..))
            }
            _ => false,
        };
        check(holds, &format!("the frame has the feature '{feature}'"))?;
    }
    Ok(note)
}
