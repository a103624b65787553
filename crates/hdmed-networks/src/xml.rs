//! A walk over XML that never reads a DTD and expands only XML's own five entities.
//!
//! A tree, as roxmltree builds, takes four times the size of Human-GEM's file, and reading KGML's DOCTYPE with it
//! would let declared entities expand.

use std::borrow::Cow;
use std::path::Path;

use hdmed_files::Error;
use hdmed_table::quote;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// The deepest nesting allowed. Real models reach about 20.
const MAX_DEPTH: usize = 200;

pub(crate) struct Document<'a> {
    pub(crate) path: &'a Path,
    text: &'a str,
}

/// Names are given without their namespace prefix.
pub(crate) enum Node<'a> {
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(crate) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    pub(crate) fn get(&self, name: &str) -> Result<Option<Cow<'a, str>>, String> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            if attribute.key.local_name().into_inner() == name {
                return attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map(Some)
                    .map_err(|error| error.to_string());
            }
        }
        Ok(None)
    }

    pub(crate) fn require(&self, name: &str) -> Result<Cow<'a, str>, String> {
        self.get(name)?.ok_or_else(|| {
            format!("the element {} has no '{name}'", quote(self.0.local_name().into_inner()))
        })
    }
}

impl<'a> Document<'a> {
    /// `None` if the text is not XML.
    pub(crate) fn new(path: &'a Path, text: &'a str) -> Option<Self> {
        text.trim_start().starts_with('<').then_some(Self { path, text })
    }

    /// `None` unless the text is XML whose outermost element has this name.
    pub(crate) fn with_root(name: &str, path: &'a Path, text: &'a str) -> Option<Self> {
        Self::new(path, text).filter(|document| document.root().is_ok_and(|root| root == name))
    }

    /// The name of the outermost element.
    pub(crate) fn root(&self) -> Result<String, Error> {
        let mut root = None;
        let stopped = self.walk(|node| match node {
            Node::Open(name, _) => Err(root.insert(name.to_owned()).clone()),
            _ => Ok(()),
        });
        root.ok_or_else(|| {
            stopped.err().unwrap_or_else(|| Error::in_file(self.path, "the XML has no element"))
        })
    }

    /// Shows `visit` every node in order. An error message from it is given its line.
    pub(crate) fn walk(
        &self,
        mut visit: impl FnMut(Node<'_>) -> Result<(), String>,
    ) -> Result<(), Error> {
        let mut reader = Reader::from_str(self.text);
        reader.config_mut().expand_empty_elements = true;
        let mut depth = 0_usize;
        loop {
            let outcome = match reader.read_event() {
                Ok(Event::Eof) if depth == 0 => return Ok(()),
                Ok(Event::Eof) => {
                    Err("the file ends before its elements are closed; it may be cut short"
                        .to_owned())
                }
                Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                    Err(format!("elements are nested deeper than the limit of {MAX_DEPTH}"))
                }
                Ok(Event::Start(tag)) => {
                    depth += 1;
                    visit(Node::Open(tag.local_name().into_inner(), Attributes(&tag)))
                }
                Ok(Event::End(tag)) => {
                    depth = depth.saturating_sub(1);
                    visit(Node::Close(tag.local_name().into_inner()))
                }
                Ok(Event::Text(text)) => visit(Node::Text(&text)),
                Ok(Event::CData(text)) => visit(Node::Text(&text)),
                Ok(Event::GeneralRef(name)) => {
                    match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                        (Ok(Some(letter)), _) => visit(Node::Text(letter.encode_utf8(&mut [0; 4]))),
                        (_, Some(text)) => visit(Node::Text(text)),
                        _ => Err(format!(
                            "the entity {} is not one of XML's own, and others are never expanded",
                            quote(&name)
                        )),
                    }
                }
                Ok(Event::DocType(declaration)) if declaration.contains("<!ENTITY") => {
                    Err("the file declares XML entities, which are never expanded".to_owned())
                }
                Ok(_) => Ok(()),
                Err(error) => Err(format!("the XML is not well formed: {error}")),
            };
            if let Err(message) = outcome {
                let read = self.text.bytes().take(reader.buffer_position() as usize);
                return Err(Error::in_row(
                    self.path,
                    1 + read.filter(|&byte| byte == b'\n').count(),
                    message,
                ));
            }
        }
    }
}
