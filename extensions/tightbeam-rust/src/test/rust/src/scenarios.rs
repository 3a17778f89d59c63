//! What a Rust client does to a server. Each checks every reply.

use crate::frames::{self, Note};
use crate::link::{self, Link};
use crate::{check, colony, Options, Outcome};
use std::{future::Future, sync::Arc, time::Duration};
use tightbeam::transport::multiplex::{RequestSink, StreamBody};
use tightbeam::transport::TransportResult;
use tightbeam::Frame;
use tokio::task::JoinSet;

/// The crate loses a record that is half read when its application takes a chunk. A few small ones are safe.
pub const CHUNK: usize = 100;

pub async fn run(options: &Options) -> Outcome {
    let address = options.text("to", "").parse()?;
    let size = options.value("size", 256)?;
    if options.text("through", "") == "gateway" {
        return colony::send_work(options, address, size).await;
    }
    let link = link::connect(options, address).await?;
    match options.text("scenario", "unary") {
        "unary" => many(link, options.value("count", 1)?, options.value("in-flight", 1)?, size).await,
        "features" => {
            let features = options.text("features", "plain");
            let note = Note::of(pattern(0, size))?;
            let reply = link.call(frames::build(features, note.clone(), options)?).await?;
            check(frames::open(features, &reply, options).await? == note, "the message comes back")
        }
        "stream" => stream(link.streams()?.open_stream()?, size, options.value("chunk", CHUNK)?).await,
        "duplex" => duplex(link.streams()?.open_duplex()?, size).await,
        "idle" => {
            echo(&link, 0, size).await?;
            tokio::time::sleep(Duration::from_secs(options.value("seconds", 1)?)).await;
            echo(&link, 1, size).await
        }
        other => Err(format!("there is no scenario '{other}'").into()),
    }
}

/// Bytes that differ from call to call, so that a reply to another call is noticed.
pub fn pattern(number: u64, size: usize) -> Vec<u8> {
    (0..size).map(|at| number.to_le_bytes()[at % 8] ^ (at % 251) as u8).collect()
}

pub async fn echo(link: &Link, number: u64, size: usize) -> Outcome {
    let note = Note::of(pattern(number, size))?;
    let reply = link.call(frames::plain("echo", note.clone())?).await?;
    check(reply.decode_message::<Note>()? == note, "the message comes back")
}

async fn many(link: Link, count: u64, in_flight: u64, size: usize) -> Outcome {
    let link = Arc::new(link);
    let mut callers = JoinSet::new();
    for first in 0..in_flight {
        let link = Arc::clone(&link);
        callers.spawn(async move {
            for number in (first..count).step_by(in_flight as usize) {
                echo(&link, number, size).await?;
            }
            Ok(())
        });
    }
    callers.join_all().await.into_iter().collect()
}

pub async fn stream(
    call: (RequestSink, impl Future<Output = TransportResult<Option<Frame>>>),
    size: usize,
    chunk: usize,
) -> Outcome {
    let (mut sink, reply) = call;
    let body = pattern(0, size);
    for chunk in body.chunks(chunk) {
        sink.push(chunk).await?;
    }
    sink.close().await?;
    check(reply.await?.ok_or("the reply has no frame")?.message() == body, "the reply holds the whole body")
}

/// Waits for each chunk to return before it sends the next, which shows that both directions are open at once.
pub async fn duplex((mut sink, mut replies): (RequestSink, StreamBody), size: usize) -> Outcome {
    for chunk in pattern(0, size).chunks(CHUNK) {
        sink.push(chunk).await?;
        check(replies.chunk().await?.as_deref() == Some(chunk), "each chunk comes back")?;
    }
    sink.close().await?;
    check(replies.chunk().await?.is_none(), "the replies end with the requests")
}
