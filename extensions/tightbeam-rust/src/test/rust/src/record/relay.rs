//! Stands between the peer's client and its server for one connection, and keeps each record that passes.

use crate::{link, Options, Outcome};
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};

#[derive(Clone)]
pub struct Record {
    pub from: &'static str,
    pub bytes: Vec<u8>,
}

#[derive(Clone)]
pub struct Relay {
    pub address: SocketAddr,
    records: Arc<Mutex<Vec<Record>>>,
}

impl Relay {
    /// Starts a server with these options, and a relay to it.
    pub async fn start(options: &Options) -> Outcome<Self> {
        let server = TcpStream::connect(link::listen(options).await?).await?;
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let relay = Self { address: listener.local_addr()?, records: Arc::default() };
        let running = relay.clone();
        tokio::spawn(async move {
            let (from_client, to_client) = listener.accept().await?.0.into_split();
            let (from_server, to_server) = server.into_split();
            tokio::try_join!(
                running.pass("client", from_client, to_server),
                running.pass("server", from_server, to_client)
            )
        });
        Ok(relay)
    }

    /// A record is here before its receiver has it.
    pub fn records(&self) -> Vec<Record> {
        self.records.lock().unwrap().clone()
    }

    async fn pass(&self, from: &'static str, mut input: OwnedReadHalf, mut output: OwnedWriteHalf) -> Outcome {
        loop {
            let mut bytes = vec![input.read_u8().await?, input.read_u8().await?];
            let mut length = usize::from(bytes[1]);
            if length >= 0x80 {
                length = 0;
                for _ in 0..bytes[1] & 0x7f {
                    let octet = input.read_u8().await?;
                    bytes.push(octet);
                    length = length << 8 | usize::from(octet);
                }
            }
            let header = bytes.len();
            bytes.resize(header + length, 0);
            input.read_exact(&mut bytes[header..]).await?;
            self.records.lock().unwrap().push(Record { from, bytes: bytes.clone() });
            output.write_all(&bytes).await?;
        }
    }
}
