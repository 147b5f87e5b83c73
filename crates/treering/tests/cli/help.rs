//! `--help`, the manual pages and the completions.

use crate::kit::Kit;

/// The commands that a help text lists.
fn commands(help: &str) -> Vec<&str> {
    let list = help.split("Commands:\n").nth(1).unwrap_or_default().lines().take_while(|line| !line.is_empty());
    list.filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect()
}

#[test]
fn every_command_has_an_example_a_manual_page_and_completions() {
    let kit = Kit::new();
    kit.run(&["man", "--out", "man"]);
    let completions = ["bash", "zsh", "fish"].map(|shell| kit.run(&["completions", shell]));
    let mut pending: Vec<_> = commands(&kit.run(&["--help"])).into_iter().map(String::from).collect();
    assert!(pending.len() >= 15);
    while let Some(command) = pending.pop() {
        let words: Vec<_> = command.split(' ').collect();
        let help = kit.run(&[&words[..], &["--help"]].concat());
        let examples = help.split("\nExample").nth(1).unwrap_or_default();
        assert!(examples.contains(&format!("treering {command}")), "{command}: {help}");
        let page = std::fs::read_to_string(kit.path(format!("man/treering-{}.1", words.join("-")))).unwrap();
        assert!(page.contains(".SH SYNOPSIS"), "{command}");
        assert!(completions.iter().all(|script| script.contains(words[words.len() - 1])), "{command}");
        pending.extend(commands(&help).into_iter().map(|inner| format!("{command} {inner}")));
    }
    assert!(kit.run(&["man"]).contains(".TH treering 1"));
}
