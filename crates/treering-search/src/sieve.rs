//! Tells from its record alone that a subtree cannot match.
//!
//! Each kind and each word of a pattern gets a bit, and a subtree has the bits of all below it.
//! One that lacks a bit of a pattern is never made a node.

use treering_dag::{Dag, Kind};

use crate::folded::{is_compound, may_fold};
use crate::holes::is_word;
use crate::program::{Implied, Program, Step};

#[derive(PartialEq)]
enum Feature<'p> {
    Kind(&'p str),
    Label(&'p [u8]),
}

/// What follows from a kind.
pub(crate) struct KindFacts {
    /// Whether it is of a language that is searched.
    pub is_searched: bool,
    pub may_fold: bool,
    pub is_list: bool,
    pub bits: u32,
    /// The bits that each program needs which starts at it.
    needs: Vec<u32>,
}

impl KindFacts {
    /// Whether a subtree of this kind, with these bits, is worth a test.
    #[inline]
    pub(crate) fn passes(&self, bits: u32) -> bool {
        self.needs.iter().any(|needed| needed & !bits == 0)
    }

    /// Whether a leaf of this kind has a tree inside, of which its record says nothing.
    #[inline]
    pub(crate) fn is_folded(&self, label: &[u8]) -> bool {
        self.may_fold && is_compound(label)
    }
}

pub(crate) struct Sieve<'p> {
    /// By their bits. Any beyond the bits of a mask are left to the matcher.
    features: Vec<Feature<'p>>,
    programs: Vec<(&'p Program, u32)>,
}

impl<'p> Sieve<'p> {
    pub(crate) fn new(programs: impl Iterator<Item = &'p Program>) -> Self {
        let mut sieve = Self { features: Vec::new(), programs: Vec::new() };
        // Other labels may be written in several ways.
        let is_plain = |label: &[u8]| label.iter().all(|&byte| is_word(byte) || b"=!<>&|+-*/%^~".contains(&byte));
        for program in programs {
            let labels = program.steps.iter().filter_map(|step| match step {
                Step::Leaf { label } if is_plain(label) => Some(Feature::Label(label)),
                _ => None,
            });
            let kinds = program.steps.iter().filter_map(|step| match step {
                Step::Enter { kind, implied: Implied::Never, .. } => Some(Feature::Kind(kind)),
                _ => None,
            });
            let needed = labels.chain(kinds).fold(0, |bits, feature| bits | sieve.add(feature));
            sieve.programs.push((program, needed));
        }
        sieve
    }

    fn add(&mut self, feature: Feature<'p>) -> u32 {
        let known = self.bit(&feature);
        if known != 0 || self.features.len() == u32::BITS as usize {
            return known;
        }
        self.features.push(feature);
        1 << (self.features.len() - 1)
    }

    fn bit(&self, feature: &Feature<'_>) -> u32 {
        self.features.iter().position(|known| known == feature).map_or(0, |at| 1 << at)
    }

    pub(crate) fn label_bits(&self, label: &[u8]) -> u32 {
        self.bit(&Feature::Label(label))
    }

    pub(crate) fn facts(&self, dag: &Dag, kind: Kind) -> KindFacts {
        let info = dag.kind_info(kind);
        KindFacts {
            is_searched: self.programs.iter().any(|(program, _)| program.is_of(info)),
            may_fold: may_fold(info),
            is_list: info.traits.role.is_list(),
            bits: self.bit(&Feature::Kind(&info.name)),
            needs: self.programs.iter().filter(|(program, _)| program.starts_at(info)).map(|own| own.1).collect(),
        }
    }
}
