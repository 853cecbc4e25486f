//! The grammar of the DOCTYPE and of the declarations in a DTD.

use std::path::{Path, PathBuf};

use super::input::{Context, Input, Parameter};
use crate::read::declared::{AttributeType, Dtd, Entity};
use crate::read::entities::Resolver;
use crate::read::error::Cause;
use crate::read::source::Source;
use crate::read::syntax::{
    check_characters, check_comment, check_instruction, collapse_spaces, is_name_start, is_space,
    leading_name,
};
use crate::read::warning::Log;
use crate::read::{Position, ReadError, ReadErrorKind, ReadOptions, Warning};

/// What a DOCTYPE says beside its declarations.
#[derive(Default)]
pub(super) struct Doctype {
    /// Where the external subset is.
    pub(super) system: Option<String>,
    /// Whether it has an internal subset with anything in it.
    pub(super) has_subset: bool,
    pub(super) length: usize,
}

/// The part of a DTD that is in the document, or the part in a file of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subset {
    Internal,
    External,
}

/// Reads a DTD: first the DOCTYPE with its internal subset, then the external subset. Of two
/// declarations of one thing the first holds.
pub(super) struct DtdReader<'r> {
    input: Input<'r>,
    dtd: Dtd,
    has_slipped: bool,
}

impl<'r> DtdReader<'r> {
    pub(super) fn new(source: &'r Source, options: &'r ReadOptions, log: &'r mut Log) -> Self {
        Self { input: Input::new(source, options, log), dtd: Dtd::default(), has_slipped: false }
    }

    /// Reads the DOCTYPE that `text` starts with.
    pub(super) fn doctype(&mut self, text: &str, start: Position) -> Result<Doctype, ReadError> {
        self.input.start_doctype(text, start);
        let doctype = self.doctype_parts().map_err(|cause| self.input.error(cause))?;
        check_characters(&text[..doctype.length])
            .map_err(|fault| fault.locate(&self.input.source.name, start, text))?;
        Ok(doctype)
    }

    fn doctype_parts(&mut self) -> Result<Doctype, Cause> {
        // HTML5 writes it in lower case.
        if !(self.input.eat("<!DOCTYPE") || self.input.eat("<!doctype")) {
            return Err(Cause::Expected("`<!DOCTYPE`"));
        }
        self.input.require_space()?;
        self.input.name()?;
        self.input.skip_space(Context::Inside)?;
        let system = self.external_id()?;
        self.input.skip_space(Context::Inside)?;
        let mut has_subset = false;
        if self.input.eat("[") {
            has_subset = !self.input.rest().trim_start_matches(is_space).starts_with(']');
            self.declarations(Subset::Internal)?;
            if self.input.is_in_entity() || !self.input.eat("]") {
                return Err(Cause::Expected("a declaration, or the `]>` that ends the DOCTYPE"));
            }
        }
        self.close()?;
        if self.input.is_in_entity() {
            return Err(Cause::Expected("the DOCTYPE to end in the document itself"));
        }
        Ok(Doctype { system, has_subset, length: self.input.offset() })
    }

    /// Finds the external subset, or notes that it is missing.
    pub(super) fn locate(&mut self, system: &str) -> Option<PathBuf> {
        let path = self.input.locate(system);
        // These two name no DTD, and are written only because some tools demand an identifier.
        if path.is_none() && !matches!(system, "" | "about:legacy-compat") {
            self.input.miss(system.to_owned());
        }
        path
    }

    pub(super) fn external_subset(&mut self, path: &Path) -> Result<(), ReadError> {
        let read = self.input.start_file(path).and_then(|()| self.declarations(Subset::External));
        read.and_then(|()| match self.input.rest() {
            "" => Ok(()),
            _ => Err(Cause::Expected("a DTD declaration, such as `<!ELEMENT`")),
        })
        .map_err(|cause| self.input.error(cause))
    }

    pub(super) fn finish(mut self) -> Dtd {
        Dtd { flaws: self.input.flaws.take(), missing: self.input.missing, ..self.dtd }
    }

    /// Reads declarations until something else comes.
    fn declarations(&mut self, subset: Subset) -> Result<(), Cause> {
        let (mut open_sections, mut may_have_slipped) = (0_usize, false);
        loop {
            self.input.skip_space(Context::Between)?;
            if self.input.eat("<!--") {
                let body = self.input.until("-->", "comment")?;
                let (length, checked) = (body.len() + "-->".len(), check_comment(body));
                self.input.advance(checked.as_ref().map_or_else(|fault| fault.at, |()| length));
                checked.map_err(|fault| *fault.cause)?;
            } else if self.input.eat("<?") {
                let body = self.input.until("?>", "processing instruction")?;
                check_instruction(body)?;
                self.input.advance(body.len() + "?>".len());
            } else if self.input.eat("<![") {
                // XML forbids it here, and its `]]>` would pass for the end of the DOCTYPE.
                if subset == Subset::Internal && !self.input.is_in_entity() {
                    return Err(Cause::Expected(
                        "a declaration, as only an external DTD may have a conditional section",
                    ));
                }
                open_sections += usize::from(self.conditional_section()?);
            } else if open_sections > 0 && self.input.eat("]]>") {
                open_sections -= 1;
            } else if self.input.eat("<!") {
                may_have_slipped = self.declaration()?;
            } else if may_have_slipped && debris_length(self.input.rest(), true) > 0 {
                // A `>` that came too early has left the rest of a declaration out here.
                self.report_slip(&Cause::Expected("a declaration"));
                self.input.advance(debris_length(self.input.rest(), true));
            } else if open_sections > 0 {
                return Err(Cause::Expected("a declaration, or the `]]>` that ends the section"));
            } else {
                return Ok(());
            }
        }
    }

    /// Reads the head of a section that is included, or all of one that is not. Returns which.
    fn conditional_section(&mut self) -> Result<bool, Cause> {
        let gaps = self.input.gaps;
        self.input.skip_space(Context::Inside)?;
        let is_included = self.input.eat_word("INCLUDE");
        let has_keyword = is_included || self.input.eat_word("IGNORE") || self.input.gaps > gaps;
        self.input.skip_space(Context::Inside)?;
        if !(has_keyword && self.input.eat("[")) {
            return Err(Cause::Expected("`INCLUDE[` or `IGNORE[`"));
        }
        let mut depth = usize::from(!is_included);
        while depth > 0 {
            let skipped = self.input.until("]]>", "section")?;
            depth = depth + skipped.matches("<![").count() - 1;
            self.input.advance(skipped.len() + "]]>".len());
        }
        Ok(is_included)
    }

    /// Reads a declaration after its `<!`. Returns whether it is of a kind that may be skipped.
    fn declaration(&mut self) -> Result<bool, Cause> {
        let (gaps, start) = (self.input.gaps, self.input.mark());
        let keyword = leading_name(self.input.rest()).to_ascii_uppercase();
        // Without an entity's declaration the document's text would change.
        let is_dispensable = keyword.starts_with("ELEMENT") || keyword.starts_with("ATTLIST");
        let read = if self.input.eat_word("ENTITY") {
            self.entity()
        } else if self.input.eat_word("ATTLIST") {
            self.attribute_list()
        } else if self.input.eat_word("ELEMENT") || self.input.eat_word("NOTATION") {
            self.input.require_space().and_then(|()| self.input.name()).and_then(|_| self.skip())
        } else {
            Err(Cause::Expected("`ELEMENT`, `ATTLIST`, `ENTITY` or `NOTATION`"))
        };
        let is_slip = |cause: &Cause| cause.kind() == ReadErrorKind::Malformed;
        let read = match read {
            // A declaration that has lost a parameter entity cannot be expected to make sense.
            Err(cause) if is_slip(&cause) && self.input.gaps > gaps => self.skip(),
            read => read,
        };
        match read {
            Err(cause) if is_slip(&cause) && is_dispensable => {
                self.report_slip(&cause);
                self.input.rewind(start);
                self.input.advance(debris_length(self.input.rest(), false));
            }
            read => read?,
        }
        Ok(is_dispensable)
    }

    fn report_slip(&mut self, cause: &Cause) {
        if !std::mem::replace(&mut self.has_slipped, true) {
            let ((file, position), reason) = (self.input.place(), cause.to_string());
            self.input.log.warn(Warning::SkippedDeclaration { file, position, reason });
        }
    }

    /// Skips the rest of a declaration that has no bearing on how the document is read.
    fn skip(&mut self) -> Result<(), Cause> {
        loop {
            self.input.skip_space(Context::Inside)?;
            match (leading_name(self.input.rest()).len(), self.input.rest().bytes().next()) {
                (length @ 1.., _) => self.input.advance(length),
                (_, Some(b'"' | b'\'')) => _ = self.input.literal()?,
                (_, Some(b'(' | b')' | b'|' | b',' | b'?' | b'*' | b'+' | b'#')) => {
                    self.input.advance(1);
                }
                _ => return self.close(),
            }
        }
    }

    fn close(&mut self) -> Result<(), Cause> {
        self.input.skip_space(Context::Inside)?;
        if self.input.eat(">") { Ok(()) } else { Err(Cause::Expected("`>`")) }
    }

    /// The system identifier of `SYSTEM "..."` or `PUBLIC "..." "..."`, if either comes next.
    fn external_id(&mut self) -> Result<Option<String>, Cause> {
        if self.input.eat_word("PUBLIC") {
            self.input.require_space()?;
            self.input.literal()?;
        } else if !self.input.eat_word("SYSTEM") {
            return Ok(None);
        }
        self.input.require_space()?;
        self.input.literal().map(Some)
    }

    fn entity(&mut self) -> Result<(), Cause> {
        let gaps = self.input.gaps;
        self.input.require_space()?;
        let is_parameter = self.input.eat("%");
        if is_parameter {
            self.input.require_space()?;
        }
        let name = self.input.name()?;
        self.input.require_space()?;
        let value = match self.external_id()? {
            Some(system) => Parameter::External { path: self.input.locate(&system), system },
            None => Parameter::Text(self.input.entity_value()?.into()),
        };
        let is_unparsed = self.input.skip_space(Context::Inside)?
            && !is_parameter
            && matches!(value, Parameter::External { .. })
            && self.input.eat_word("NDATA");
        if is_unparsed {
            self.input.require_space()?;
            self.input.name()?;
        }
        self.close()?;

        if is_parameter {
            self.input.parameters.entry(name).or_insert(value);
        } else if self.input.gaps == gaps && !self.dtd.entities.contains_key(&*name) {
            // An entity with a gap in it stays undeclared, so that it cannot pass for whole.
            let entity = if is_unparsed { Entity::Unparsed } else { self.general_entity(value) };
            self.dtd.entities.insert(name.into(), entity);
        }
        Ok(())
    }

    fn general_entity(&mut self, value: Parameter) -> Entity {
        match value {
            Parameter::Text(text) => Entity::Text(Box::from(&*text)),
            Parameter::External { system, .. } if !self.input.options.external_entities => {
                Entity::Refused { system }
            }
            Parameter::External { system, path: None } => Entity::Missing { system },
            Parameter::External { path: Some(path), .. } => match self.input.file(&path) {
                Ok((text, start)) => {
                    self.dtd.entity_file_bytes += text.len() as u64;
                    Entity::Text(text[start..].into())
                }
                Err(error) => Entity::Unreadable { reason: error.to_string() },
            },
        }
    }

    fn attribute_list(&mut self) -> Result<(), Cause> {
        self.input.require_space()?;
        let (element, gaps) = (self.input.name()?, self.input.gaps);
        let mut attributes = Vec::new();
        let read = self.attributes(&mut attributes);
        // What comes before a lost parameter entity is still sound.
        if read.is_ok() || self.input.gaps > gaps {
            for (name, kind, default) in attributes {
                let list = self.dtd.elements.entry(element.as_str().into()).or_default();
                if !list.types.contains_key(&*name) {
                    list.defaults.extend(default.map(|value| (name.as_str().into(), value.into())));
                    list.types.insert(name.into(), kind);
                }
            }
        }
        read
    }

    /// Reads each attribute's name, type and default, up to the end of the declaration.
    fn attributes(
        &mut self,
        attributes: &mut Vec<(String, AttributeType, Option<String>)>,
    ) -> Result<(), Cause> {
        while self.input.skip_space(Context::Inside)?
            && self.input.rest().starts_with(is_name_start)
        {
            let name = self.input.name()?;
            self.input.require_space()?;
            let kind = self.attribute_type()?;
            self.input.require_space()?;
            attributes.push((name, kind, self.attribute_default(kind)?));
        }
        self.close()
    }

    fn attribute_type(&mut self) -> Result<AttributeType, Cause> {
        let word = leading_name(self.input.rest());
        let kind = match word {
            "CDATA" => AttributeType::Text,
            "ID" => AttributeType::Id,
            "IDREF" | "IDREFS" => AttributeType::References,
            "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => AttributeType::Tokens,
            _ => return self.enumeration().map(|()| AttributeType::Tokens),
        };
        self.input.advance(word.len());
        Ok(kind)
    }

    fn enumeration(&mut self) -> Result<(), Cause> {
        if self.input.eat_word("NOTATION") {
            self.input.require_space()?;
        }
        if !self.input.eat("(") {
            return Err(Cause::Expected("an attribute type, such as `CDATA`"));
        }
        loop {
            self.input.skip_space(Context::Inside)?;
            let token = leading_name(self.input.rest()).len();
            self.input.advance(token);
            if self.input.eat(")") {
                return Ok(());
            } else if token == 0 && !self.input.eat("|") {
                return Err(Cause::Expected("a name, `|` or `)`"));
            }
        }
    }

    fn attribute_default(&mut self, kind: AttributeType) -> Result<Option<String>, Cause> {
        if self.input.eat("#REQUIRED") || self.input.eat("#IMPLIED") {
            return Ok(None);
        }
        if self.input.eat("#FIXED") {
            self.input.require_space()?;
        } else if !self.input.rest().starts_with(['"', '\'']) {
            return Err(Cause::Expected("`#REQUIRED`, `#IMPLIED` or a default in quotes"));
        }
        let (raw, mut value) = (self.input.literal()?, String::new());
        let mut resolver = Resolver::new(&self.dtd, self.input.expansion, self.input.flaws.fresh());
        let resolved = resolver.attribute_value(&raw, |_| self.input.offset(), &mut value);
        let Resolver { expansion, first_html, mut flaws, .. } = resolver;
        flaws.take().into_iter().for_each(|(flaw, _)| _ = self.input.forgive(flaw));
        self.input.expansion = expansion;
        self.dtd.first_html = self.dtd.first_html.take().or(first_html);
        resolved.map_err(|fault| *fault.cause)?;
        Ok(Some(if kind == AttributeType::Text { value } else { collapse_spaces(&value) }))
    }
}

/// How much of `text` belongs to an ill-formed declaration: all up to the next markup or the end of
/// the subset, or up to a parameter entity once the declaration `is_closed`.
fn debris_length(text: &str, mut is_closed: bool) -> usize {
    let end = text.match_indices(['<', '>', ']', '%']).find(|&(at, sign)| {
        let after = &text[at + 1..];
        is_closed |= sign == ">";
        match sign {
            "<" => after.starts_with(['!', '?']),
            "]" => after.starts_with("]>") || after.trim_start_matches(is_space).starts_with('>'),
            _ => sign == "%" && is_closed && after.starts_with(is_name_start),
        }
    });
    end.map_or(text.len(), |(at, _)| at)
}
