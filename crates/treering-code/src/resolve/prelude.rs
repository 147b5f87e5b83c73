//! The summaries of the languages' preludes, made once for the process.

use std::sync::{Arc, LazyLock, OnceLock};

use treering_dag::Dag;
use treering_syntax::{Language, ParseSettings, Parser};

use crate::summary::Summary;

/// The index of the language whose prelude a language has: that which its family is named after, if the two have one text.
pub(super) fn index_of(language: &Language) -> usize {
    static ALL: LazyLock<Vec<usize>> = LazyLock::new(|| {
        let among = |name: &str| Language::all().iter().position(|other| other.name() == name);
        Language::all()
            .iter()
            .map(|own| {
                among(own.rules.modules.family)
                    .filter(|&at| Language::all()[at].rules.typing.prelude == own.rules.typing.prelude)
                    .or(among(own.name()))
                    .unwrap_or_default()
            })
            .collect()
    });
    let is_it = |other: &&Language| std::ptr::eq(*other, language);
    let own = Language::all()
        .iter()
        .position(is_it)
        .or_else(|| Language::all().iter().position(|other| other.name() == language.name()));
    own.map_or(0, |at| ALL[at])
}

pub(super) fn summary(index: usize) -> Option<Arc<Summary>> {
    static ALL: LazyLock<Vec<OnceLock<Option<Arc<Summary>>>>> =
        LazyLock::new(|| Language::all().iter().map(|_| OnceLock::new()).collect());
    let read = || {
        let (dag, language) = (Dag::default(), Language::all()[index]);
        let text = language.rules.typing.prelude.as_bytes();
        let source = Parser::new(&dag, ParseSettings::unlimited()).parse(language, text).ok()?;
        Summary::of(dag.node(source.root)).map(Arc::new)
    };
    ALL.get(index)?.get_or_init(read).clone()
}
