//! Writes what the crate makes as JSON, for the Java tests that run without cargo. Bytes are in hex.

mod colony;
mod damage;
mod draws;
mod frames;
mod relay;
mod sessions;
mod streams;

use crate::{Options, Outcome};
use serde_json::{json, Value};
use std::{fs, path::Path};
use tightbeam::der::Encode;

pub async fn run(options: &Options) -> Outcome {
    let write = |name: &str, recording: Value| {
        fs::write(Path::new(options.text("to", ".")).join(name), format!("{recording:#}\n"))
    };
    write("frames.json", frames::record(options).await?)?;
    write("sessions.json", sessions::record(options).await?)?;
    write("streams.json", streams::record(options).await?)?;
    Ok(write("colony.json", colony::record(options)?)?)
}

fn hex(bytes: impl AsRef<[u8]>) -> String {
    bytes.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn der(value: &impl Encode) -> Outcome<String> {
    Ok(hex(value.to_der()?))
}

fn key_pair(options: &Options, name: &str) -> Outcome<Value> {
    Ok(json!({ "certificate": der(&options.certificate(name)?)?, "pkcs8_pem": options.read(format!("{name}.key"))? }))
}
