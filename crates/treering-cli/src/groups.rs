//! The commands in groups, for the first page of the help.

use std::fmt::Write;

use clap::Command;

/// Each group with the names of its commands. One that is in none goes last.
const GROUPS: [(&str, &[&str]); 4] = [
    ("Mine and query", &["mine", "sql", "export", "serve"]),
    (
        "Ask of a history",
        &["show", "history", "blame", "origins", "uses", "refactorings", "api", "search", "patterns", "mcp"],
    ),
    ("Work with files", &["diff", "semantic", "patch", "merge"]),
    ("More", &[]),
];

/// Makes a command's help list its subcommands by group. They stay one list, which scripts read.
pub(crate) fn grouped(command: Command) -> Command {
    let (header, literal) = (*command.get_styles().get_header(), *command.get_styles().get_literal());
    let is_listed = |name: &str| GROUPS.iter().any(|(_, names)| names.contains(&name));
    let mut text = format!("{header}Commands:{header:#}\n");
    for (title, names) in GROUPS {
        let others = command.get_subcommands().filter(|own| names.is_empty() && !is_listed(own.get_name()));
        let _ = writeln!(text, " {header}{title}{header:#}");
        for own in names.iter().filter_map(|name| command.find_subcommand(name)).chain(others) {
            let about = own.get_about().map(ToString::to_string).unwrap_or_default();
            let _ = writeln!(text, "  {literal}{:14}{literal:#}{about}", own.get_name());
        }
    }
    command.help_template(format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{text}\n{header}Options:{header:#}\n{{options}}{{after-help}}"
    ))
}
