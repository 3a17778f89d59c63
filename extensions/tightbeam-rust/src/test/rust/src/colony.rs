//! The crate's own gateway, hive and pooled client, with nothing changed but keys, intervals and multiplexing.

use crate::echo::Echo;
use crate::frames::{self, Note};
use crate::{check, link, run_until_told, scenarios, Options, Outcome};
use std::{net::SocketAddr, sync::Arc, time::Duration};
use tightbeam::colony::cluster::{Cluster, ClusterConfig, ClusterTlsConfig, HeartbeatConfig};
use tightbeam::colony::hive::{Hive, HiveConfig, HiveTlsConfig};
use tightbeam::colony::servlet::{ServletConfig, ServletHandlers, ServletRuntime};
use tightbeam::colony::{urn::ColonyNamespace, SubmitWork};
use tightbeam::crypto::sign::SigningIdentity;
use tightbeam::crypto::x509::{store::CertificateTrust, KeyPurposes};
use tightbeam::policy::TransitStatus;
use tightbeam::trace::TraceCollector;
use tightbeam::transport::handshake::{negotiation::TransportOffer, PeerAuthentication};
use tightbeam::transport::{ConnectionBuilder, ConnectionPool, PoolConfig, TokioListener};
use tightbeam::TightBeamError;

tightbeam::cluster! { pub Gateway, protocol: TokioListener }
tightbeam::hive! { pub Host, protocol: TokioListener }

const BEAT: Duration = Duration::from_millis(200);

fn pool() -> PoolConfig {
    PoolConfig { mux_offer: Some(Arc::new(TransportOffer::mux(link::STREAMS))), ..Default::default() }
}

/// Trusts the hive `peer`, and prints how each heartbeat went.
pub async fn gateway(options: &Options) -> Outcome {
    let keys = ClusterTlsConfig::from_identity(options.identity()?, KeyPurposes::HOUSE)?
        .with_hive_trust(options.trust(&["ca", options.peer()])? as Arc<dyn CertificateTrust>);
    let heartbeats = HeartbeatConfig::builder()
        .with_interval(BEAT)
        .with_callback(Arc::new(|event| println!("heartbeat {}", event.success)))
        .build();
    let config = ClusterConfig::builder(keys).with_heartbeat_config(heartbeats).with_pool_config(pool()).build();
    let gateway = Gateway::start(Arc::new(TraceCollector::default()), config).await?;
    run_until_told(**gateway.addr()).await
}

async fn servlet(identity: SigningIdentity, echo: Echo) -> Result<ServletRuntime<TokioListener>, TightBeamError> {
    let config = ServletConfig::<TokioListener, Note>::builder()
        .with_identity(identity, [])
        .with_mux_offer(Some(TransportOffer::mux(link::STREAMS)))
        .build();
    let handlers = ServletHandlers::<()>::default()
        .on_unary(move |frame, _| {
            let echo = echo.clone();
            async move { echo.frame(frame).await }
        })
        .on_streaming(|body, _| Echo::gather(body))
        .on_duplex(|body, reply, _| async { Ok(Echo::mirror(body, reply).await?) });
    ServletRuntime::start(Arc::new(TraceCollector::default()), config, handlers).await
}

/// Obeys the gateway `peer`, takes signed work from `client`, and drains when its input closes.
pub async fn hive(options: &Options) -> Outcome {
    let identity = options.identity()?;
    let keys = HiveTlsConfig::from_identity(identity.clone(), PeerAuthentication::Anonymous, KeyPurposes::HOUSE)?;
    let mut config = HiveConfig {
        trust_store: Some(options.trust(&["ca", options.peer()])?),
        hive_tls: Some(Arc::new(keys)),
        ..Default::default()
    };
    config.control.reregister_interval = Some(BEAT);
    let mut hive = Host::new(Some(config))?;
    let echo = Echo(Arc::new(options.with("peer", "client")));
    let first = servlet(identity.clone(), echo.clone()).await?;
    let name = ColonyNamespace::default().servlet("echo")?;
    hive.register(name, first, move |_| servlet(identity.clone(), echo.clone()))?;
    hive.establish(Arc::new(TraceCollector::default())).await?;
    let answer = hive.register_with_cluster(&options.text("to", "").parse()?).await?;
    check(answer.status == TransitStatus::Ok, &format!("the gateway accepts the hive: {answer:?}"))?;
    run_until_told(**hive.addr().ok_or("the hive has no address")?).await?;
    Ok(hive.drain().await?)
}

/// Sends `echo` a frame with the given features, a stream and a duplex call.
pub async fn send_work(options: &Options, gateway: SocketAddr, size: usize) -> Outcome {
    let pool = ConnectionPool::<TokioListener>::builder()
        .with_config(pool())
        .with_trust_store(options.trust(&["ca"])?)
        .with_client_identity(options.identity()?)
        .build();
    let mut client = Arc::new(pool).connect(gateway).await?;
    let name = ColonyNamespace::default().servlet("echo")?;

    let features = options.text("features", "plain");
    let note = Note::of(scenarios::pattern(0, size))?;
    let reply = client.submit_work_to(name.clone(), &frames::build(features, note.clone(), options)?).await?;
    check(frames::open(features, &reply, options).await? == note, "the message comes back")?;
    scenarios::stream(client.open_stream_to(name.clone())?, size, scenarios::CHUNK).await?;
    scenarios::duplex(client.open_duplex_to(name)?, size).await
}
