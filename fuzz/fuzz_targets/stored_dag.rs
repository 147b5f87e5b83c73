//! Any bytes that pass for stored nodes can be printed, viewed and diffed.
#![no_main]

use treering_dag::{Dag, Record, Records, Role, Traits};
use treering_diff::{Declarations, Diff, File, FilePair, MatchSettings, Trees};

const ROLES: [Role; 12] = [
    Role::Other,
    Role::Type,
    Role::Members,
    Role::Method,
    Role::Parameters,
    Role::Block,
    Role::Statement,
    Role::Jump,
    Role::Name,
    Role::Arguments,
    Role::Comment,
    Role::Declarator,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Records::new(0, bytes).into_iter().flatten().for_each(drop);

    // A fuzzer cannot guess the checksum, so the records are also read without it.
    let dag = Dag::default();
    let kinds = ROLES.map(|role| dag.kind("java", &format!("{role:?}"), Traits { role, ..Traits::default() }).unwrap());
    let (mut rest, mut nodes) = (bytes, Vec::new());
    while let Some(record) = Record::read(nodes.len() as u32, &mut rest) {
        let children: Vec<_> = record.children().map(|child| nodes[child as usize]).collect();
        let node = dag.node(dag.intern(kinds[record.kind as usize % kinds.len()], record.text, &children));
        if node.size() > 5000 || node.text_len() > 100_000 {
            break;
        }
        assert_eq!(node.print().len() as u32, node.text_len());
        nodes.push(node.id());
    }
    if let [.., old, new] = nodes[..] {
        let pair = FilePair { old: Some(File { path: "a", root: old }), new: Some(File { path: "a", root: new }) };
        let diff = Diff::compute(Trees::of_files(&dag, &[pair]), &MatchSettings::default());
        assert_eq!(diff.replay(), Ok(()));
        Declarations::of(&diff);
    }
});
