//! What every server of this peer does with the three kinds of call.

use crate::{frames, Options, Outcome};
use std::{sync::Arc, time::Duration};
use tightbeam::policy::TransitStatus;
use tightbeam::transport::multiplex::{CallContext, MuxDispatch, MuxService, ReplySink, StreamBody, StreamRoute};
use tightbeam::transport::{ResponsePackage, TransportResult};
use tightbeam::{Frame, TightBeamError};

pub type Reply = Result<Option<Frame>, TightBeamError>;

#[derive(Clone)]
pub struct Echo(pub Arc<Options>);

impl Echo {
    /// Returns the frame itself, unless its id asks for features to be checked, for a wait, or for a failure.
    pub async fn frame(&self, frame: Frame) -> Reply {
        reported(self.answer(frame).await).map(Some)
    }

    async fn answer(&self, frame: Frame) -> Outcome<Frame> {
        let id = std::str::from_utf8(frame.metadata().id()).unwrap_or_default();
        if let Some(features) = id.strip_prefix(frames::PREFIX) {
            return frames::build(features, frames::open(features, &frame, &self.0).await?, &self.0);
        }
        if let Some(seconds) = id.strip_prefix("wait:") {
            tokio::time::sleep(Duration::from_secs(seconds.parse()?)).await;
        }
        crate::check(id != "fail", "the caller would not ask for a failure")?;
        Ok(frame)
    }

    pub async fn gather(body: StreamBody) -> Reply {
        reported(frames::raw(body.into_bytes().await?)).map(Some)
    }

    pub async fn mirror(mut body: StreamBody, mut reply: ReplySink) -> TransportResult<()> {
        while let Some(chunk) = body.chunk().await? {
            reply.push(chunk).await?;
        }
        Ok(())
    }
}

/// The wire carries no reason, so it goes to the test's log.
fn reported<T>(outcome: Outcome<T>) -> Result<T, TightBeamError> {
    outcome.map_err(|error| {
        eprintln!("refused: {error}");
        TightBeamError::MissingResponse
    })
}

impl MuxService for Echo {
    async fn unary(&self, frame: Frame, _: CallContext) -> Reply {
        self.frame(frame).await
    }

    async fn streaming(&self, body: StreamBody, _: CallContext) -> Reply {
        Self::gather(body).await
    }

    async fn duplex(&self, body: StreamBody, reply: ReplySink, _: CallContext) -> Result<(), TightBeamError> {
        Ok(Self::mirror(body, reply).await?)
    }
}

/// The crate's own servers never multiplex in cleartext, so that takes its lower layer.
impl MuxDispatch for Echo {
    async fn unary(&self, frame: Arc<Frame>) -> TransportResult<ResponsePackage> {
        Ok(package(self.frame(Arc::unwrap_or_clone(frame)).await))
    }

    async fn streaming(&self, body: StreamBody, _: StreamRoute) -> TransportResult<ResponsePackage> {
        Ok(package(Self::gather(body).await))
    }

    async fn duplex(&self, body: StreamBody, reply: ReplySink, _: StreamRoute) -> TransportResult<TransitStatus> {
        Self::mirror(body, reply).await.map(|()| TransitStatus::Ok)
    }
}

fn package(reply: Reply) -> ResponsePackage {
    match reply {
        Ok(frame) => ResponsePackage::new(TransitStatus::Ok, frame),
        Err(_) => ResponsePackage::new(TransitStatus::Internal, None),
    }
}
