//! Naming the vertices of formats that declare each with an id and perhaps a label.

use std::borrow::Cow;

use crate::Names;
use crate::error::{Parsed, fault, show};
use crate::vocabulary::Vocabulary;

/// A vertex as its file declares it.
pub(super) struct Declared<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) label: Option<Cow<'a, str>>,
    /// Where it stands in the file.
    pub(super) at: &'a str,
}

/// The names, and the vertex of each declaration. Labels are the names if that keeps all apart,
/// which it must if they are `required`.
pub(super) fn name_vertices<'a>(
    text: &str,
    declared: &[Declared<'a>],
    required: bool,
    notes: &mut Vec<String>,
) -> Parsed<(Names, Vec<u32>)> {
    let mut named_by = |name: &dyn Fn(&Declared<'a>) -> Cow<'a, str>| {
        let mut vocabulary = Vocabulary::new(text);
        let tokens = declared.iter().map(|vertex| vocabulary.token(name(vertex), vertex.at));
        let mut vertices = tokens.collect::<Parsed<Vec<_>>>()?;
        Parsed::Ok((vocabulary.resolve(&mut vertices[..], true, notes)?, vertices))
    };
    let by_label = named_by(&|vertex| {
        vertex.label.as_ref().filter(|label| !label.is_empty()).unwrap_or(&vertex.id).clone()
    })?;
    if by_label.0.len() == declared.len() {
        return Ok(by_label);
    }
    let again = |(names, vertices): &(Names, Vec<u32>)| {
        let mut seen = vec![false; names.len()];
        let again =
            vertices.iter().position(|&v| std::mem::replace(&mut seen[v as usize], true))?;
        Some((declared[again].at, show(&names.name(vertices[again]))))
    };
    if let Some((at, name)) = again(&by_label).filter(|_| required) {
        return Err(fault(at, format!("`name_attribute` gives two vertices the name {name}")));
    }
    let by_id = named_by(&|vertex| vertex.id.clone())?;
    if let Some((at, id)) = again(&by_id) {
        return Err(fault(at, format!("the id {id} is declared twice")));
    }
    notes.push("some vertices share a label, so their ids are the names".into());
    Ok(by_id)
}
