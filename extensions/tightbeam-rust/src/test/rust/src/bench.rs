//! A client and a server in one process, echoing over one loopback connection.

use crate::{check, link, scenarios, Options, Outcome};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{sleep_until, Instant};

/// A key protects 2^20 records, so the calls move to a new connection halfway there.
const RECORDS_PER_CONNECTION: u64 = 1 << 19;
const RECORD_PAYLOAD: usize = 16_000;

/// Prints one number a second: the calls per second that were answered correctly. A wrong answer ends the run.
pub async fn run(options: &Options) -> Outcome {
    let (in_flight, size) = (options.value("in-flight", 64)?, options.value("size", 256)?);
    check((1..=link::STREAMS).contains(&in_flight), "in-flight is from 1 to 1024")?;
    let address = link::listen(&options.with("name", "server")).await?;
    let client = options.with("name", "client").with("peer", "server");
    let (replace, link) = watch::channel(Arc::new(link::connect(&client, address).await?));

    let calls = Arc::new(AtomicU64::new(0));
    let mut callers = JoinSet::<Outcome>::new();
    for caller in 0..u64::from(in_flight) {
        let (link, calls) = (link.clone(), Arc::clone(&calls));
        callers.spawn(async move {
            for number in caller << 40.. {
                let current = Arc::clone(&link.borrow());
                scenarios::echo(&current, number, size).await?;
                calls.fetch_add(1, Relaxed);
            }
            Ok(())
        });
    }
    let (mut since, mut records) = (Instant::now(), 0);
    for _ in 0..options.value("seconds", 10)? {
        tokio::select! {
            () = sleep_until(since + Duration::from_secs(1)) => {}
            Some(ended) = callers.join_next() => return ended?,
        }
        let (now, answered) = (Instant::now(), calls.swap(0, Relaxed));
        println!("{:.0}", answered as f64 / (now - since).as_secs_f64());
        since = now;
        records += answered * (1 + size / RECORD_PAYLOAD) as u64;
        if records > RECORDS_PER_CONNECTION {
            replace.send_replace(Arc::new(link::connect(&client, address).await?));
            records = 0;
        }
    }
    Ok(())
}
