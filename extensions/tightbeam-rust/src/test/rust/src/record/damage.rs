//! Changes to a frame's DER. Whether each is refused is the crate's verdict, and is not written here.

use crate::Outcome;
use tightbeam::crypto::k256::ecdsa::Signature;
use tightbeam::der::{Decode, Encode, Header, Length, Reader, SliceReader};

const VERSION: usize = 0;
const METADATA: usize = 1;
const MESSAGE: usize = 2;
/// The signature or the frame integrity, in a frame that has only one.
const PROOF: usize = 3;
const ORDER: usize = 1;
/// The first optional field of the metadata.
const OPTION: usize = 2;

type Change = fn(&mut Node);

/// A name, the one feature of the frame, and the change.
pub const ALL: &[(&str, &str, Change)] = &[
    ("a value after the frame", "plain", |frame| frame.after = vec![5, 0]),
    ("a length that is longer than it need be", "plain", |frame| frame.children[VERSION].padded = true),
    ("an unknown version", "plain", |frame| frame.children[VERSION].content = vec![9]),
    ("no message", "plain", |frame| frame.children.truncate(MESSAGE)),
    ("a field after the last", "plain", |frame| frame.children.push(Node::of(0x89, [1]))),
    ("an order with a leading zero", "plain", |frame| frame.children[METADATA].children[ORDER].content = vec![0, 1]),
    ("a negative order", "plain", |frame| frame.children[METADATA].children[ORDER].content = vec![0xfe]),
    ("an order of 65 bits", "plain", |frame| frame.children[METADATA].children[ORDER].content = vec![1; 9]),
    ("a signature in V0", "signed", |frame| frame.children[VERSION].content = vec![0]),
    ("a digest in V0", "integrity", |frame| frame.children[VERSION].content = vec![0]),
    ("a lifetime in V1", "lifetime", |frame| frame.children[VERSION].content = vec![1]),
    ("a matrix in V2", "matrix", |frame| frame.children[VERSION].content = vec![2]),
    ("an unknown priority", "priority", |frame| *frame.children[METADATA].last_value() = vec![6]),
    ("a matrix that lacks a cell", "matrix", |frame| frame.children[METADATA].last_value().truncate(3)),
    ("a lifetime twice", "lifetime", |frame| frame.children[METADATA].children.extend_from_within(OPTION..)),
    ("signed attributes out of order", "signed", |frame| signer(frame).children[3].children.reverse()),
    ("another message under a signature", "signed", |frame| frame.children[MESSAGE].flip()),
    ("another order under a signature", "signed", |frame| frame.children[METADATA].flip()),
    ("another signature", "signed", |frame| frame.children[PROOF].flip()),
    ("another order under frame integrity", "witness", |frame| frame.children[METADATA].flip()),
    ("another frame digest", "witness", |frame| frame.children[PROOF].flip()),
    ("another message under its digest", "integrity", |frame| frame.children[MESSAGE].flip()),
    ("another ciphertext under a shared key", "shared", |frame| frame.children[MESSAGE].flip()),
    ("another ciphertext for a recipient", "recipient", |frame| frame.children[MESSAGE].flip()),
    ("another authentication tag", "shared", |frame| frame.children[METADATA].flip()),
    ("a zstd stream that is cut short", "zstd", |frame| frame.children[MESSAGE].content.truncate(12)),
    ("a zstd stream with a byte after it", "zstd", |frame| frame.children[MESSAGE].content.push(0)),
    ("the signature's other s", "signed", |frame| negate_s(frame.last_value())),
    ("an unsigned attribute", "signed", |frame| signer(frame).children.push(Node::of(0xa1, UNSIGNED))),
];

/// An attribute of type 1.3.6.1.4.1.32473, the enterprise for examples, whose value is NULL.
const UNSIGNED: [u8; 16] = [0x30, 14, 6, 8, 0x2b, 6, 1, 4, 1, 0x81, 0xfd, 0x59, 0x31, 2, 5, 0];

pub fn apply(frame: &[u8], change: Change) -> Outcome<Vec<u8>> {
    let mut frame = Node::read(&mut SliceReader::new(frame)?)?;
    change(&mut frame);
    frame.encode()
}

fn signer(frame: &mut Node) -> &mut Node {
    &mut frame.children[PROOF].children[0]
}

fn negate_s(der: &mut Vec<u8>) {
    let (r, s) = Signature::from_der(der).expect("the crate's signature").split_scalars();
    *der = Signature::from_scalars(r, -s).expect("a signature").to_der().as_bytes().into();
}

/// A DER value, which has content or else children.
#[derive(Clone, Default)]
pub struct Node {
    tag: u8,
    content: Vec<u8>,
    children: Vec<Node>,
    /// Writes a length under 128 in two octets.
    padded: bool,
    after: Vec<u8>,
}

impl Node {
    fn of(tag: u8, content: impl Into<Vec<u8>>) -> Self {
        Self { tag, content: content.into(), ..Self::default() }
    }

    fn read(input: &mut SliceReader) -> Outcome<Self> {
        let header = Header::decode(input)?;
        let content = input.read_slice(header.length)?;
        if !header.tag.is_constructed() {
            return Ok(Self::of(header.tag.octet(), content));
        }
        let (mut node, mut inside) = (Self::of(header.tag.octet(), []), SliceReader::new(content)?);
        while !inside.is_finished() {
            node.children.push(Self::read(&mut inside)?);
        }
        Ok(node)
    }

    fn encode(&self) -> Outcome<Vec<u8>> {
        let mut content = self.content.clone();
        for child in &self.children {
            content.extend(child.encode()?);
        }
        let padding = if self.padded { vec![0x81] } else { vec![] };
        Ok([vec![self.tag], padding, Length::try_from(content.len())?.to_der()?, content, self.after.clone()].concat())
    }

    fn last_value(&mut self) -> &mut Vec<u8> {
        match self.children.last_mut() {
            Some(last) => last.last_value(),
            None => &mut self.content,
        }
    }

    /// Changes the last bit.
    fn flip(&mut self) {
        *self.last_value().last_mut().expect("a value that is not empty") ^= 1;
    }
}
