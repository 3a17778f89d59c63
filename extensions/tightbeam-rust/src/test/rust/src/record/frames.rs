//! Frames with each feature and with all, what the crate reads from them, and its verdict on changed ones.

use super::{damage, der, hex, key_pair};
use crate::frames::{self, Note, SALT, SHARED_KEY, SHARED_KEY_NAME};
use crate::{check, Options, Outcome};
use serde_json::{json, Value};
use tightbeam::crypto::hash::Sha3_256;
use tightbeam::der::{Decode, Encode};
use tightbeam::{DigestInfo, Frame};

const ALONE: &str =
    "plain zstd integrity salted witness sha3-512 priority lifetime previous matrix shared recipient signed";
const TOGETHER: &str = "zstd+witness+priority+lifetime+previous+matrix+signed";

pub async fn record(options: &Options) -> Outcome<Value> {
    let mut lists: Vec<String> = ALONE.split(' ').map(String::from).collect();
    lists.extend([format!("{TOGETHER}+salted+shared"), format!("{TOGETHER}+integrity+recipient")]);
    let mut whole = Vec::new();
    for features in &lists {
        whole.push(describe(features, options).await?);
    }

    let (mut malformed, mut tolerated) = (Vec::new(), Vec::new());
    for (name, feature, change) in damage::ALL {
        let bytes = damage::apply(&frames::build(feature, note()?, options)?.to_der()?, *change)?;
        let mut vector = json!({ "name": name, "frame": hex(&bytes) });
        match refused_at(&bytes, feature, options).await {
            Some(stage) => {
                vector["refused_at"] = stage.into();
                malformed.push(vector);
            }
            None => tolerated.push(vector),
        }
    }
    let keys = json!({
        "kek": { "identifier": hex(SHARED_KEY_NAME), "key": hex(SHARED_KEY) },
        "signer": key_pair(options, "server")?,
        "agreement": key_pair(options, "server-agreement")?,
    });
    Ok(json!({ "keys": keys, "frames": whole, "malformed": malformed, "tolerated": tolerated }))
}

fn note() -> Outcome<Note> {
    Note::of("tightbeam ".repeat(16))
}

/// A changed frame has one feature, so that is the only step of opening that can refuse it.
async fn refused_at(bytes: &[u8], feature: &str, options: &Options) -> Option<&'static str> {
    let Ok(frame) = Frame::from_der(bytes) else { return Some("decode") };
    frames::open(feature, &frame, options).await.err().map(|_| match feature {
        "signed" => "signature",
        "witness" => "frame_integrity",
        "integrity" => "message_integrity",
        "shared" | "recipient" => "decrypt",
        "zstd" => "inflate",
        _ => "another step",
    })
}

async fn describe(features: &str, options: &Options) -> Outcome<Value> {
    let has = |wanted| features.split('+').any(|feature| feature == wanted);
    let bytes = frames::build(features, note()?, options)?.to_der()?;
    let frame = Frame::from_der(&bytes)?;
    let message = frames::open(features, &frame, options).await?;
    check(message == note()?, "the frame opens to its message")?;

    let metadata = frame.metadata();
    let digest = |digest: Option<&DigestInfo>| digest.map(|digest| hex(digest.digest.as_bytes()));
    let carries = [
        frame.nonrepudiation().map(|_| "sig"),
        metadata.confidentiality().map(|_| "enc"),
        metadata.compactness().map(|_| "zstd"),
    ];
    let expected = json!({
        "version": frame.version() as u8,
        "id": hex(metadata.id()),
        "order": metadata.order().to_string(),
        "priority": metadata.priority().map(|priority| priority as u8),
        "lifetime": metadata.lifetime(),
        "previous_frame": digest(metadata.previous_frame()),
        "matrix": metadata.matrix().map(|matrix| json!({ "n": matrix.as_bytes().len().isqrt(), "data": hex(matrix.as_bytes()) })),
        "message_integrity": digest(metadata.integrity()),
        "frame_integrity": digest(frame.integrity()),
        "frame_hash": digest(Some(&frame.compute_hash::<Sha3_256>()?)),
        "carries": carries.into_iter().flatten().collect::<Vec<_>>(),
        "plaintext": der(&message)?,
    });
    let needs = json!({
        "salt": has("salted").then(|| hex(SALT)),
        "signer": has("signed").then_some("signer"),
        "decrypt_with": has("shared").then_some("kek").or(has("recipient").then_some("agreement")),
    });
    let mut vector =
        json!({ "name": features, "frame": hex(bytes), "needs": present(needs), "expected": present(expected) });
    if has("signed") {
        vector["steps"]["tbs"] = hex(frame.to_tbs()?).into();
    }
    Ok(vector)
}

fn present(mut object: Value) -> Value {
    if let Some(members) = object.as_object_mut() {
        members.retain(|_, value| !value.is_null());
    }
    object
}
