//! Which code of a file is there for tests.

use std::ops::Range;

use treering_dag::{Dag, NodeId, Old, Role, View};
use treering_syntax::is_test_path;

use crate::outline::Outline;
use crate::views::last_part;

impl<S> Outline<'_, '_, S> {
    /// For each declaration of the file at a path, whether it is a test or only there for tests.
    pub fn tests(&self, path: &str) -> Vec<bool> {
        let mut all = vec![is_test_path(path); self.all.len()];
        for (index, declaration) in self.all.iter().enumerate() {
            all[index] =
                all[index] || declaration.parent.is_some_and(|parent| all[parent]) || self.is_marked_as_test(index);
        }
        all
    }

    /// For each, whether it is one test that a runner calls, and no helper, fixture or group.
    pub fn test_cases(&self, path: &str) -> Vec<bool> {
        let mut all = self.tests(path);
        for (index, declaration) in self.all.iter().enumerate().rev() {
            let name = last_part(self.simple_name(index));
            let is_run = declaration.parent.is_none() && (name.starts_with(b"Example") || name.starts_with(b"Fuzz"));
            let is_named = (name.starts_with(b"test") || name.starts_with(b"Test") || is_run)
                && name != b"TestMain"
                && !self.is_nested(index);
            let is_help =
                |text: &String| text.contains("fixture") || text.contains("cfg(") || text.contains("DataProvider]");
            let annotations = if all[index] { self.annotation_texts(index) } else { Vec::new() };
            let is_marked =
                || self.is_marked_as_test(index) && (annotations.is_empty() || !annotations.iter().all(is_help));
            let is_fixture = annotations.iter().any(|text| text.contains("fixture"));
            all[index] = all[index]
                && declaration.role == Role::Method
                && !is_fixture
                && (is_named || is_marked())
                && !self.inside(index).any(|inner| all[inner]);
        }
        all
    }
}

/// The text of a file that its marks set aside for tests, whatever its path says.
#[derive(Default)]
pub struct TestCode(Vec<Range<u32>>);

impl TestCode {
    /// That of a tree.
    pub fn of(dag: &Dag, root: NodeId) -> Self {
        let view = View::<Old>::new(dag, root);
        let outline = Outline::new(&view);
        let all = outline.tests("");
        let outermost =
            (0..all.len()).filter(|&index| all[index] && outline.all[index].parent.is_none_or(|parent| !all[parent]));
        Self(outermost.map(|index| outline.text_range(index)).collect())
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a byte of the text lies in it.
    pub fn has(&self, offset: u32) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= offset)).is_some_and(|range| range.contains(&offset))
    }
}
