//! Every kind of multiplexing envelope, and short cleartext conversations between the crate's client and its server.

use super::relay::Relay;
use super::{der, hex};
use crate::frames::{self, Note};
use crate::{link, scenarios, Options, Outcome};
use serde_json::{json, Map, Value};
use tightbeam::colony::urn::ColonyNamespace;
use tightbeam::constants::DEFAULT_HOP_BUDGET;
use tightbeam::der::Encode;
use tightbeam::policy::TransitStatus;
use tightbeam::transport::envelopes::*;

pub async fn record(options: &Options) -> Outcome<Value> {
    let mut conversations = Map::new();
    for name in ["ping", "unary", "streaming", "duplex"] {
        conversations.insert(name.into(), json!({ "records": conversation(name, options).await? }));
    }
    Ok(json!({ "envelopes": envelopes()?, "conversations": conversations }))
}

fn envelopes() -> Outcome<Map<String, Value>> {
    use MuxStreamKind::{Duplex, Streaming, Unary};
    let frame = frames::plain("note", Note::of([1, 2, 3])?)?.to_der()?;
    let servlet = Some(ColonyNamespace::default().servlet("payments")?);
    let routed = MuxOpenPackage::new(7, false, Streaming, [])?.with_route(servlet, DEFAULT_HOP_BUDGET);
    let all: Vec<(&str, TransportEnvelope)> = vec![
        ("open a unary call", MuxOpenPackage::new(1, true, Unary, frame.clone())?.into()),
        ("open a stream", MuxOpenPackage::new(3, false, Streaming, *b"first")?.into()),
        ("open a duplex call", MuxOpenPackage::new(0x7fff_ffff, false, Duplex, [])?.into()),
        ("open through a gateway", routed.into()),
        ("data", MuxDataPackage::new(3, false, [0xab; 200])?.into()),
        ("last data", MuxDataPackage::new(3, true, [])?.into()),
        ("end with a frame", MuxEndPackage::new(1, TransitStatus::Ok, frame)?.into()),
        ("end with nothing", MuxEndPackage::new(5, TransitStatus::Ok, [])?.into()),
        ("end as forbidden", MuxEndPackage::new(5, TransitStatus::PermissionDenied, [])?.into()),
        ("end as busy", MuxEndPackage::new(5, TransitStatus::ResourceExhausted, [])?.into()),
        ("credit", MuxCreditPackage::new(3, 1 << 32).into()),
        ("cancel", MuxCancelPackage::new(3, CancelReason::Cancelled).into()),
        ("cancel on a timeout", MuxCancelPackage::new(3, CancelReason::Timeout).into()),
        ("cancel as rejected", MuxCancelPackage::new(3, CancelReason::Rejected).into()),
        ("go away to shut down", GoAwayPackage::new(9, GoAwayReason::Shutdown).into()),
        ("go away after an error", GoAwayPackage::new(0, GoAwayReason::ProtocolError).into()),
        ("go away and calm down", GoAwayPackage::new(129, GoAwayReason::EnhanceYourCalm).into()),
        ("ping", MuxPingPackage::new(false, u64::MAX).into()),
        ("ping answered", MuxPingPackage::new(true, 0).into()),
        ("rekey asked for", MuxRekeyRequestPackage::new([1; 32], [2; 33])?.into()),
        ("rekey answered", MuxRekeyResponsePackage::new([3; 32], [2; 33], None)?.into()),
        ("rekey acknowledged", MuxRekeyAckPackage::new(None).into()),
        ("rekey done", MuxRekeyDonePackage::default().into()),
    ];
    all.into_iter()
        .map(|(name, envelope)| Ok((name.into(), json!({ "hex": der(&WireEnvelope::Cleartext(envelope))? }))))
        .collect()
}

async fn conversation(name: &str, options: &Options) -> Outcome<Vec<Value>> {
    let options = options.with("handshake", "none");
    let relay = Relay::start(&options).await?;
    let link = link::connect(&options, relay.address).await?;
    let streams = link.streams()?;
    match name {
        "ping" => streams.ping().await?,
        "unary" => scenarios::echo(&link, 1, 16).await?,
        "streaming" => scenarios::stream(streams.open_stream()?, 24, 8).await?,
        _ => scenarios::duplex(streams.open_duplex()?, scenarios::CHUNK + 8).await?,
    }
    Ok(relay.records().iter().map(|record| json!({ "from": record.from, "hex": hex(&record.bytes) })).collect())
}
