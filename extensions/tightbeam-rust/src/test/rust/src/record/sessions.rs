//! Each handshake and its first call, between the crate's client and its server, with the client's secrets.

use super::relay::Relay;
use super::{der, draws, hex, key_pair};
use crate::frames::{self, Note};
use crate::{check, link, Options, Outcome};
use serde_json::{json, Value};
use tightbeam::der::Encode;
use tightbeam::policy::TransitStatus;
use tightbeam::transport::envelopes::{MuxEndPackage, MuxOpenPackage, MuxStreamKind};
use tightbeam::transport::{ResponsePackage, TransportEnvelope};

/// What each of the client's draws is for, in the crate's order.
const HPKE: &[&str] = &["client_random", "client_ephemeral_private"];
const CMS: &[&str] = &[
    "base_secret",
    "client_ephemeral_private",
    "opening/cek",
    "opening/nonce",
    "opening/kem_ephemeral_private",
    "opening/ukm",
];
const BOTH: &[&str] = &["closing/cek", "closing/nonce", "first_record_sent/cek", "first_record_sent/nonce"];

pub async fn record(options: &Options) -> Outcome<Value> {
    // The crate's cms client will not start without a certificate.
    let sessions = [
        session(options, "hpke", false, false).await?,
        session(options, "hpke", true, false).await?,
        session(options, "hpke", true, true).await?,
        session(options, "cms", true, false).await?,
        session(options, "cms", true, true).await?,
    ];
    let keys = json!({
        "ca": { "certificate": der(&options.certificate("ca")?)? },
        "server": key_pair(options, "server")?,
        "agreement": key_pair(options, "server-agreement")?,
        "client": key_pair(options, "client")?,
    });
    Ok(json!({ "keys": keys, "sessions": sessions }))
}

async fn session(options: &Options, handshake: &str, certificate: bool, multiplexed: bool) -> Outcome<Value> {
    let options = options
        .with("handshake", handshake)
        .with("mux", &multiplexed.to_string())
        .with("client-auth", &certificate.to_string())
        .with("anonymous", &(!certificate).to_string());
    let relay = Relay::start(&options).await?;
    let frame = frames::plain("first", Note::of(*b"hello")?)?;

    // The client has a thread to itself, so that the server's draws are not taken for its own.
    let (client, watched, request) = (options.with("name", "client"), relay.clone(), frame.clone());
    let (records, draws) = tokio::task::spawn_blocking(move || {
        draws::watch(|| -> Outcome<_> {
            tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
                let link = link::connect(&client, watched.address).await?;
                check(link.call(request.clone()).await? == request, "the frame comes back")?;
                Ok(watched.records())
            })
        })
    })
    .await?;
    let records = records?;
    check(records.len() == 5, "three messages and one call make five records")?;

    let (sent, received): (TransportEnvelope, TransportEnvelope) = if multiplexed {
        let open = MuxOpenPackage::new(1, true, MuxStreamKind::Unary, frame.to_der()?)?;
        (open.into(), MuxEndPackage::new(1, TransitStatus::Ok, frame.to_der()?)?.into())
    } else {
        (frame.clone().into(), ResponsePackage::new(TransitStatus::Ok, Some(frame)).into())
    };
    let client = if certificate { "with a certificate" } else { "anonymous" };
    let mut session = json!({
        "name": format!("{handshake}, {client}, {}", if multiplexed { "multiplexed" } else { "single-flight" }),
        "handshake": handshake,
        "client_certificate": certificate,
        "streams": link::STREAMS,
        "message_1": hex(&records[0].bytes),
        "message_2": hex(&records[1].bytes),
        "message_3": hex(&records[2].bytes),
        "first_record_sent": { "plaintext": der(&sent)?, "wire": hex(&records[3].bytes) },
        "first_record_received": { "plaintext": der(&received)?, "wire": hex(&records[4].bytes) },
    });
    let purposes = [if handshake == "cms" { CMS } else { HPKE }, BOTH].concat();
    let lengths: Vec<_> = draws.iter().map(Vec::len).collect();
    check(draws.len() == purposes.len(), &format!("draws of {lengths:?} bytes are {purposes:?}"))?;
    for (purpose, draw) in purposes.iter().zip(draws) {
        *purpose.split('/').fold(&mut session, |parent, name| &mut parent[name]) = hex(draw).into();
    }
    Ok(session)
}
