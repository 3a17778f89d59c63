//! Both ends of one connection. The sockets are made here because the crate has no setting for Nagle's algorithm.

use crate::echo::Echo;
use crate::{check, Options, Outcome};
use std::{future::Future, net::SocketAddr, pin::Pin, sync::Arc};
use tightbeam::crypto::hpke::DhKemSecp256k1;
use tightbeam::crypto::profiles::{CryptoProvider, DefaultCryptoProvider, PreviewPqcProvider};
use tightbeam::crypto::x509::policy::CertificateValidation;
use tightbeam::macros::server::serve_connection_service;
use tightbeam::transport::handshake::negotiation::{MuxBudgets, MuxSettings, TransportOffer};
use tightbeam::transport::handshake::{HandshakeProtocolKind, HandshakeProvider, ProvisionedTrust};
use tightbeam::transport::multiplex::{MuxConnector, MuxDrivers, MuxHandle, MuxRole, MuxTransport};
use tightbeam::transport::tcp::r#async::{TcpTransport, TokioStream};
use tightbeam::transport::{
    ClientBuilder, ConnectionBuilder, EndpointConfig, MessageEmitter, TokioListener, TransportEncryptionConfig,
};
use tightbeam::Frame;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Mutex;

pub const STREAMS: u32 = 1024;

type Sending = Pin<Box<dyn Future<Output = Outcome<Option<Frame>>> + Send>>;

pub enum Link {
    Multiplexed { handle: MuxHandle, _drivers: MuxDrivers },
    SingleFlight(Box<dyn Fn(Frame) -> Sending + Send + Sync>),
}

impl Link {
    pub async fn call(&self, frame: Frame) -> Outcome<Frame> {
        let reply = match self {
            Link::Multiplexed { handle, .. } => handle.emit_on_stream(&frame).await?,
            Link::SingleFlight(send) => send(frame).await?,
        };
        Ok(reply.ok_or("the reply has no frame")?)
    }

    pub fn streams(&self) -> Outcome<&MuxHandle> {
        match self {
            Link::Multiplexed { handle, .. } => Ok(handle),
            Link::SingleFlight(_) => Err("streams need a multiplexed connection".into()),
        }
    }
}

/// The handshake, or none for cleartext.
fn handshake(options: &Options) -> Outcome<Option<HandshakeProtocolKind>> {
    match options.text("handshake", "hpke") {
        "none" => Ok(None),
        "hpke" => Ok(Some(HandshakeProtocolKind::Hpke)),
        "cms" => Ok(Some(HandshakeProtocolKind::Cms)),
        other => Err(format!("handshake '{other}' is not none, hpke or cms").into()),
    }
}

fn offer(options: &Options) -> Outcome<Option<TransportOffer>> {
    let mut offer = TransportOffer::mux(STREAMS);
    if options.value("budgets", false)? {
        offer = offer.with_budgets(MuxBudgets { client_to_server: 1000, server_to_client: 1000 });
    }
    Ok(options.value("mux", true)?.then_some(offer))
}

/// Serves in the background, and returns where.
pub async fn listen(options: &Options) -> Outcome<SocketAddr> {
    match options.value("hybrid", false)? {
        true => listen_with::<PreviewPqcProvider>(options).await,
        false => listen_with::<DefaultCryptoProvider>(options).await,
    }
}

pub async fn connect(options: &Options, address: SocketAddr) -> Outcome<Link> {
    match options.value("hybrid", false)? {
        true => connect_with::<PreviewPqcProvider>(options, address).await,
        false => connect_with::<DefaultCryptoProvider>(options, address).await,
    }
}

async fn listen_with<P>(options: &Options) -> Outcome<SocketAddr>
where
    P: HandshakeProvider + CryptoProvider<Kem = DhKemSecp256k1>,
{
    let (kind, offer, nagle) = (handshake(options)?, offer(options)?, options.value("nagle", false)?);
    let config = match kind {
        None => EndpointConfig::<P>::cleartext(),
        Some(kind) => {
            let mut keys = TransportEncryptionConfig::<P>::new(options.identity()?);
            if kind == HandshakeProtocolKind::Cms {
                keys = keys.with_key_agreement(options.agreement()?)?;
            }
            if options.value("client-auth", false)? {
                keys = keys.with_client_validators([options.trust(&["ca"])? as Arc<dyn CertificateValidation>]);
            }
            keys.try_into()?
        }
    };
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let echo = Echo(Arc::new(options.clone()));
    tokio::spawn(async move {
        while let Ok((socket, _)) = listener.accept().await {
            let (config, offer, echo) = (config.clone(), offer.clone(), echo.clone());
            tokio::spawn(async move {
                if let Err(error) = serve(socket, nagle, config, kind, offer, echo).await {
                    eprintln!("a connection ended: {error:?}");
                }
            });
        }
    });
    Ok(address)
}

async fn serve<P: HandshakeProvider>(
    socket: TcpStream,
    nagle: bool,
    config: EndpointConfig<P>,
    kind: Option<HandshakeProtocolKind>,
    offer: Option<TransportOffer>,
    echo: Echo,
) -> Outcome {
    socket.set_nodelay(!nagle)?;
    let mut transport = TcpTransport::new(TokioStream::from(socket), config);
    if let Some(kind) = kind {
        transport = transport.with_handshake_protocol(kind).with_mux_offer(offer);
    } else if offer.is_some() {
        let (reader, writer) = transport.into_split()?;
        let mux = MuxTransport::new(reader, writer, MuxRole::Server, MuxSettings::symmetric(STREAMS)).spawn();
        return Ok(mux.responder.serve_with(echo).await?);
    }
    let (errors, mut reported) = tightbeam::mpsc::channel(16);
    tokio::spawn(async move {
        while let Some(error) = reported.recv().await {
            eprintln!("the server reports: {error:?}");
        }
    });
    serve_connection_service(transport, Arc::new(echo), Some(errors), None).await;
    Ok(())
}

async fn connect_with<P: HandshakeProvider>(options: &Options, address: SocketAddr) -> Outcome<Link> {
    let (kind, offer) = (handshake(options)?, offer(options)?);
    let mut client = ClientBuilder::<TokioListener<P>>::builder();
    client = match kind {
        None => client.allow_cleartext(),
        Some(HandshakeProtocolKind::Cms) => {
            let agreement = Arc::new(options.certificate(&format!("{}-agreement", options.peer()))?);
            let server = ProvisionedTrust::new(agreement, options.trust(&["ca"])?)?;
            client.with_cms_server(server).with_handshake_protocol(HandshakeProtocolKind::Cms)
        }
        Some(_) => client.with_trust_store(options.trust(&["ca"])?),
    };
    if kind.is_some() && !options.value("anonymous", false)? {
        client = client.with_client_identity(options.identity()?);
    }
    let socket = TcpStream::connect(address).await?;
    socket.set_nodelay(!options.value("nagle", false)?)?;
    let mut transport = client.adopt(TokioStream::from(socket))?.into_transport();

    if kind.is_none() && offer.is_some() {
        let (reader, writer) = transport.into_split()?;
        let mux = MuxTransport::new(reader, writer, MuxRole::Client, MuxSettings::symmetric(STREAMS)).spawn();
        return Ok(Link::Multiplexed { handle: mux.handle, _drivers: mux.drivers });
    }
    if offer.is_some() {
        transport = transport.with_mux_offer(offer);
        transport.complete_client_handshake().await?;
        let accepted = transport.negotiated_mux().is_some();
        check(accepted != options.value("budgets", false)?, "the server accepts just the offers without budgets")?;
        if accepted {
            let mux = transport.into_mux(MuxRole::Client)?.spawn();
            return Ok(Link::Multiplexed { handle: mux.handle, _drivers: mux.drivers });
        }
    }
    let transport = Arc::new(Mutex::new(transport));
    Ok(Link::SingleFlight(Box::new(move |frame| {
        let transport = Arc::clone(&transport);
        Box::pin(async move { Ok(transport.lock().await.emit(frame, None).await?) })
    })))
}
