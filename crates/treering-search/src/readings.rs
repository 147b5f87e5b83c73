//! All that a pattern's text can be in one language.

use treering_dag::{Dag, Role};
use treering_syntax::{Construct, Language, Meant, ParseSettings, Parser};

use crate::draft::Drafter;
use crate::error::PatternError;
use crate::folded::Unfolder;
use crate::holes::{Hole, Takes};
use crate::parts::is_comment;
use crate::program::{Compiler, Program, Start, Step};

/// The bytes that may be parsed in vain, in each language.
const DRAFT_BYTES: usize = 60_000;
/// An error this far into a pattern, and this far from its end, is one in any place.
const DEEP: usize = 400;
/// The most holes that are also read as other code.
const TWINS: usize = 4;

/// Which to take, where a pattern can be read in several ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning<'a> {
    /// Every one.
    #[default]
    All,
    /// The one whose root has this kind.
    Kind(&'a str),
    /// Every one, and a lone modifier also as a whole list of them, so that it can become several.
    SideOfEdit,
}

struct Reader<'a, 'd> {
    drafter: Drafter<'a, 'd>,
    unfolder: Unfolder<'d>,
    meaning: Meaning<'a>,
    singles: Vec<Program>,
    several: Vec<Program>,
    /// Whether it is a name, a literal or a call, and so no head of a declaration.
    is_value: bool,
    /// The furthest offset at which a parse failed.
    reached: Option<usize>,
}

impl Reader<'_, '_> {
    /// Reads the pattern in each of the language's places.
    fn read(&mut self) {
        let Drafter { language, pattern, holes, dag, body, twin, .. } = self.drafter;
        let facts = &language.patterns;
        let is_open = pattern.matches(['(', '[', '{']).count() > pattern.matches([')', ']', '}']).count();
        let mut is_exact = false;
        for (index, &place) in facts.usual.iter().chain(facts.others).enumerate() {
            let is_usual = index < facts.usual.len();
            // Where it is usual code, any other reading is only its very text.
            is_exact |=
                index == facts.usual.len() && body.is_empty() && (!self.singles.is_empty() || !self.several.is_empty());
            if !is_usual && self.drafter.left == 0 && pattern.len() > DEEP {
                return;
            }
            let (draft, root) = match self.drafter.parse(place) {
                Ok(parsed) => parsed,
                Err(offset) => {
                    // In an unusual place, a grammar may get further into a wrong statement, and would mislead.
                    let tells = body.is_empty() && twin.is_none() && (is_usual || (is_open && offset == pattern.len()));
                    self.reached = self.reached.max(Some(offset).filter(|_| tells));
                    continue;
                }
            };
            let (unfolder, twin) = (&mut self.unfolder, twin.map(|twin| twin.0));
            let mut compiler = Compiler {
                language,
                pattern,
                holes,
                draft: &draft,
                unfolder,
                is_exact,
                twin,
                may_declare: !self.is_value,
            };
            let own = dag.node(root).covering(draft.own.start as u32..draft.own.end as u32).0;
            let own = own.walk().take(3).filter(|node| node.text_len() as usize == draft.own.len());
            let mut own = own.filter(|_| body.is_empty() && is_usual);
            self.is_value |= own.any(|node| {
                node.role() == Role::Name
                    || matches!(node.construct(), Some(Construct::Call | Construct::New | Construct::Member))
            });
            for as_list in [false].into_iter().chain((self.meaning == Meaning::SideOfEdit).then_some(true)) {
                let Some(program) = compiler.compile(dag.node(root), as_list) else { continue };
                let known = if program.start == Start::InList { &mut self.several } else { &mut self.singles };
                known.extend(Some(program).filter(|program| !known.contains(program)));
            }
        }
    }

    fn is_hopeless(&self) -> bool {
        let length = self.drafter.pattern.len();
        self.singles.is_empty() && self.several.is_empty() && self.reached.is_some_and(|offset| offset + DEEP < length)
    }

    fn is_only_comment(&mut self) -> bool {
        let Drafter { language, pattern, dag, .. } = self.drafter;
        self.drafter
            .parser
            .parse_strictly(language, pattern)
            .is_some_and(|root| dag.node(root).children().all(is_comment))
    }
}

pub(crate) fn meanings(
    dag: &Dag,
    language: &'static Language,
    pattern: &str,
    holes: &[Hole],
    meaning: Meaning<'_>,
) -> Result<Vec<Program>, PatternError> {
    let parser = Parser::new(dag, ParseSettings::default());
    let drafter = Drafter { dag, parser, language, pattern, holes, body: "", twin: None, left: DRAFT_BYTES };
    let (singles, several, is_value, reached) = Default::default();
    let mut reader = Reader { drafter, unfolder: Unfolder::new(dag), meaning, singles, several, is_value, reached };
    reader.read();
    let may_go_on = !reader.is_hopeless();
    let twins =
        holes.iter().enumerate().filter(|(_, hole)| hole.takes == Takes::Node && may_go_on).flat_map(|(at, hole)| {
            let (before, after) = (pattern[..hole.range.start].trim_end(), pattern[hole.range.end..].trim_start());
            language.patterns.twins.iter().filter(move |(_, fits)| fits(before, after)).map(move |twin| (at, twin.0))
        });
    for twin in twins.take(TWINS) {
        reader.drafter.twin = Some(twin);
        reader.read();
    }
    let may_be_head = may_go_on && !pattern.ends_with([';', '}']);
    for body in language.patterns.bodies.iter().filter(|_| may_be_head) {
        (reader.drafter.twin, reader.drafter.body) = (None, body);
        reader.read();
    }

    let (mut all, several) = (std::mem::take(&mut reader.singles), std::mem::take(&mut reader.several));
    if let (Meaning::Kind(kind), false) = (meaning, all.is_empty()) {
        return of_kind(all, kind, language);
    }
    let starts_with_run = several.iter().any(|program| matches!(program.steps[0], Step::Run { .. }));
    all.extend(several.into_iter().filter(|_| !starts_with_run));
    let reached = reader.reached;
    match reached {
        _ if !all.is_empty() => Ok(all),
        _ if starts_with_run => {
            Err(PatternError::new("a pattern of several statements cannot start with `$$$`; leave that out"))
        }
        Some(offset) if !may_go_on || !reader.is_only_comment() => Err(PatternError::syntax(language, pattern, offset)),
        _ => Err(PatternError::new(format!(
            "the pattern has no whole piece of {} code; comments are ignored",
            language.name()
        ))),
    }
}

fn of_kind(mut programs: Vec<Program>, wanted: &str, language: &Language) -> Result<Vec<Program>, PatternError> {
    let possible = kinds(programs.iter()).join(", ");
    for program in programs.iter_mut().filter(|program| matches!(program.start, Start::Anywhere | Start::String(_))) {
        program.start = Start::Kind(wanted.into());
    }
    programs.retain(|program| program.start == Start::Kind(wanted.into()));
    if programs.is_empty() {
        return Err(PatternError::new(format!(
            "in {} the pattern is no `{wanted}`; it can be {possible}",
            language.name()
        )));
    }
    Ok(programs)
}

/// The kinds at which some programs start, each once.
pub(crate) fn kinds<'p>(programs: impl Iterator<Item = &'p Program>) -> Vec<&'p str> {
    let mut kinds = Vec::new();
    for program in programs {
        if let Start::Kind(kind) | Start::String(kind) = &program.start
            && !kinds.contains(&&**kind)
        {
            kinds.push(&**kind);
        }
    }
    kinds
}
