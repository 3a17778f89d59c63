//! Each message between a gateway, its hives and its clients, made from the crate's own types.

use super::{der, hex};
use crate::frames::{self, Note};
use crate::{Options, Outcome};
use serde_json::{json, Map, Value};
use tightbeam::basis_points::BasisPoints;
use tightbeam::builder::{CheckDigestOid, CheckSignatureOid, TypeBuilder};
use tightbeam::clock::UnixMillis;
use tightbeam::colony::{protocol::*, urn::ColonyNamespace};
use tightbeam::crypto::hash::Sha3_256;
use tightbeam::crypto::sign::{ecdsa::Secp256k1Signature, CertifiedKey};
use tightbeam::der::Encode;
use tightbeam::policy::TransitStatus::{self, PermissionDenied, Unavailable};
use tightbeam::{Message, Version};

const HIVE: &str = "127.0.0.1:7421";
const SERVLET: &str = "127.0.0.1:7422";
const OK: TransitStatus = TransitStatus::Ok;

/// A name starts with the kind of exchange, and has `-reply` if it is the answer.
struct Messages<'a>(Map<String, Value>, &'a Options);

impl Messages<'_> {
    fn add<M>(&mut self, name: &str, signer: Option<&str>, message: M) -> Outcome
    where
        M: Message + CheckDigestOid<Sha3_256> + CheckSignatureOid<Secp256k1Signature>,
    {
        let mut frame = Version::V1
            .compose()
            .with_id(name)
            .with_order(UnixMillis::now().get())
            .with_message(message)
            .with_witness_hasher::<Sha3_256>();
        if let Some(signer) = signer {
            let key = CertifiedKey::new(&self.1.certificate(signer)?, self.1.key(signer)?)?;
            frame = frame.with_signer::<Secp256k1Signature, _>(key);
        }
        let frame = frame.build()?;
        let mut vector = json!({ "frame": der(&frame)?, "message": hex(frame.message()) });
        if let Some(signer) = signer {
            vector["signer"] = signer.into();
        }
        self.0.insert(name.into(), vector);
        Ok(())
    }
}

pub fn record(options: &Options) -> Outcome<Value> {
    let mut all = Messages(Map::new(), options);
    let servlet = ServletInfo {
        servlet_id: ColonyNamespace::default().servlet("echo")?.servlet_instance(SERVLET)?,
        address: SERVLET.into(),
        signer: options.with("name", "hive").identity()?.signer_identifier().clone(),
    };
    from_hives(&mut all, &servlet)?;
    from_gateways(&mut all, &servlet)?;
    from_clients(&mut all)?;
    let certificate = |name| -> Outcome<Value> { Ok(json!({ "der": der(&options.certificate(name)?)? })) };
    let certificates = json!({ "gateway": certificate("gateway")?, "hive": certificate("hive")? });
    Ok(json!({ "certificates": certificates, "messages": all.0 }))
}

fn from_hives(all: &mut Messages, servlet: &ServletInfo) -> Outcome {
    let (hive, id) = (Some("hive"), ColonyNamespace::default().hive(HIVE)?);
    let register = |servlet_addresses, metadata| {
        ClusterRequest::RegisterHive(RegisterHiveRequest { hive_addr: HIVE.into(), servlet_addresses, metadata })
    };
    let update = |added, removed| {
        ClusterRequest::ServletAddressUpdate(ServletAddressUpdate { hive_id: id.clone(), added, removed })
    };
    all.add("register", hive, register(vec![servlet.clone()], Some("zone a".into())))?;
    all.add("register-nothing", hive, register(vec![], None))?;
    all.add("register-reply", None, RegisterHiveResponse { status: OK, hive_id: Some(id.clone()) })?;
    all.add("register-reply-refused", None, RegisterHiveResponse { status: PermissionDenied, hive_id: None })?;
    all.add("update-adding", hive, update(vec![servlet.clone()], vec![]))?;
    all.add("update-removing", hive, update(vec![], vec![servlet.servlet_id.clone()]))?;
    all.add("update-reply", None, ServletAddressUpdateResponse { status: OK })
}

fn from_gateways(all: &mut Messages, servlet: &ServletInfo) -> Outcome {
    use {ClusterCommand::Manage, ClusterCommandResponse as Reply, HiveManagement::*, HiveManagementOutcome as Done};
    let (gateway, id) = (Some("gateway"), &servlet.servlet_id);
    let heartbeat = ClusterCommand::Heartbeat(HeartbeatParams { cluster_status: ClusterStatus::Degraded });
    all.add("heartbeat", gateway, heartbeat)?;
    all.add("heartbeat-reply", None, Reply::heartbeat(OK, BasisPoints::new::<2500>(), 3))?;
    all.add("heartbeat-reply-refused", None, Reply::heartbeat(PermissionDenied, BasisPoints::new::<0>(), 0))?;
    let servlet_type = ColonyNamespace::default().servlet("echo")?;
    all.add("spawn", gateway, Manage(Spawn(SpawnServletParams { servlet_type, config: None })))?;
    all.add("spawn-reply", None, Reply::Manage(Done::spawn_ok(SERVLET, id.clone())))?;
    all.add("list", gateway, Manage(List(ListServletsParams { filter: None })))?;
    all.add("list-reply", None, Reply::Manage(Done::list_ok([servlet.clone()])))?;
    all.add("stop", gateway, Manage(Stop(StopServletParams { servlet_id: id.clone() })))?;
    all.add("stop-reply", None, Reply::Manage(Done::stop_ok()))
}

fn from_clients(all: &mut Messages) -> Outcome {
    let work = frames::plain("work", Note::of(*b"hello")?)?;
    let request = ClusterWorkRequest::new(ColonyNamespace::default().servlet("echo")?, &work)?;
    all.add("work", None, ClusterRequest::Work(request))?;
    all.add("work-reply", None, ClusterWorkResponse::ok(work.to_der()?))?;
    all.add("work-reply-refused", None, ClusterWorkResponse::err(Unavailable))
}
