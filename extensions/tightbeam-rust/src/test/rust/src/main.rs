//! A peer made of tightbeam-rs alone: `tightbeam-peer MODE [option=value]...`. It listens only on loopback.
//!
//! | Mode      | Does                                                             | Options of its own                |
//! |-----------|------------------------------------------------------------------|-----------------------------------|
//! | `serve`   | echoes until its input closes                                    | `client-auth`                     |
//! | `call`    | runs one scenario, and exits with 0 only if every reply is right | `to`, `scenario`, `through`, ...  |
//! | `gateway` | runs a gateway until its input closes                            |                                   |
//! | `hive`    | hosts `echo` under the gateway `to` until its input closes       | `to`                              |
//! | `bench`   | calls itself, and prints the calls of each second                | `in-flight`, `seconds`, `size`    |
//! | `record`  | writes recordings into the directory `to`; a feature of its own  | `to`                              |
//!
//! Connections take `handshake` (`none`, `hpke` or `cms`), `hybrid`, `mux` and `nagle`. `keys` is a directory
//! from `tightbeam keys --dialect rs-0.17`, in which `name` is this end and `peer` the other.

mod bench;
mod colony;
mod echo;
mod frames;
mod link;
mod options;
#[cfg(feature = "record")]
mod record;
mod scenarios;

use options::Options;
use tokio::io::AsyncReadExt;

type Failure = Box<dyn std::error::Error + Send + Sync>;
type Outcome<T = ()> = Result<T, Failure>;

#[tokio::main]
async fn main() -> Outcome {
    let mut arguments = std::env::args().skip(1);
    let mode = arguments.next().unwrap_or_default();
    let options = Options::parse(arguments)?;
    match mode.as_str() {
        "serve" => run_until_told(link::listen(&options).await?).await,
        "call" => scenarios::run(&options).await,
        "gateway" => colony::gateway(&options).await,
        "hive" => colony::hive(&options).await,
        "bench" => bench::run(&options).await,
        #[cfg(feature = "record")]
        "record" => record::run(&options).await,
        _ => Err("the mode must be serve, call, gateway, hive or bench".into()),
    }
}

/// Announces the address and waits for the end of the input, so that the peer never outlives what started it.
async fn run_until_told(address: impl std::fmt::Display) -> Outcome {
    println!("listening {address}");
    while tokio::io::stdin().read(&mut [0; 64]).await? > 0 {}
    Ok(())
}

fn check(holds: bool, claim: &str) -> Outcome {
    holds.then_some(()).ok_or_else(|| format!("expected that {claim}").into())
}
