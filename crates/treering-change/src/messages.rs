//! What a commit's message and its author's name tell.

use std::sync::LazyLock;

use regex::Regex;

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the patterns are fixed")
}

/// Whether a commit's message says that it fixes something. A conventional commit says so by its type, whatever its other words.
/// Otherwise fixes of spelling, layout and warnings do not count.
pub fn is_fix(message: &str) -> bool {
    static TYPE: LazyLock<Regex> = LazyLock::new(|| {
        regex(
            r"^\W*(?:((?:bug|hot)?fix)|feat|docs?|style|refactor|tests?|build|ci|chore|revert|release)(?:\([^)]*\))?!?:",
        )
    });
    static FIX: LazyLock<Regex> = LazyLock::new(|| {
        regex(r"\b((hot)?fix(e[sd]|ing)?|bug(s|fix(es)?)?|errors?|mistakes?|incorrect(ly)?|faults?|defects?|flaws?)\b")
    });
    static NOT: LazyLock<Regex> = LazyLock::new(|| {
        let words = r"typos?|typographical|(mis-?)?spell(ed|ings?)|mis-?spelt|grammar (mistakes?|errors?|in)|grammatical|wording|punctuation|capitali[sz]ation|javadocs?|docstrings?|readme|changelog";
        let layout = r"(check|code ?)?styl(e|ing)|(re)?formatting|lint(er|ing)?|pep ?8|flake8|(fix\w*( \w+){0,2}) (indent(ation|s)?|white ?spaces?|spacing|comments?|grammar)(\W*$| (in|and|of|errors?|issues?)\b)";
        regex(&format!(
            r"\b({words}|warnings?|error ?prone|(error|exception|log) messages?|compil(e|ation)|revert(ed)?|refactor\w*)\b|\b({layout})(\b|$)"
        ))
    });
    let message = message.to_lowercase();
    // A long message mentions everything, so only its subject and a reference to a report count.
    let subject = message.lines().next().unwrap_or_default();
    match TYPE.captures(subject) {
        Some(kind) => kind.get(1).is_some(),
        None => {
            (FIX.is_match(subject) || message.lines().any(|line| line.starts_with("fixes "))) && !NOT.is_match(subject)
        }
    }
}

/// Whether the subjects of all of one author's commits are a program's: nearly all are a few texts with other numbers in them.
pub fn are_routine<'m>(subjects: impl Iterator<Item = &'m str>) -> bool {
    /// The fewest commits, the most texts, and the percentage that those must make up.
    const LEAST: usize = 20;
    const TEXTS: usize = 4;
    const SHARE: usize = 90;
    const CHORES: [&str; 8] =
        ["release", "publish", "version", "changelog", "translation", "snapshot", "nightly", "generate"];
    let (mut counts, mut total) = (std::collections::BTreeMap::<String, usize>::new(), 0);
    for subject in subjects.map(str::to_lowercase) {
        // The number of a report is no sign: people write that too.
        let words = subject.split_whitespace().filter(|word| !word.trim_start_matches('(').starts_with('#'));
        let is_number = |word: &str| {
            word.contains(|sign: char| sign.is_ascii_digit()) && (word.contains(['.', '-']) || word.len() > 6)
        };
        let mut shape = Vec::from_iter(words.map(|word| if is_number(word) { "0" } else { word }));
        shape.dedup();
        if shape.contains(&"0") || CHORES.iter().any(|chore| subject.contains(chore)) {
            *counts.entry(shape.join(" ")).or_default() += 1;
        }
        total += 1;
    }
    let mut counts = Vec::from_iter(counts.into_values());
    counts.sort_unstable();
    total >= LEAST && counts.iter().rev().take(TEXTS).sum::<usize>() * 100 >= total * SHARE
}

/// Words that make a name a program's, wherever they stand in it.
#[rustfmt::skip]
const BOT_WORDS: &[&str] = &[
    "bot", "bots", "robot", "automation", "autobuild", "autoroll", "autoroller", "autofix", "buildmaster", "builds", "buildserver",
    "greenkeeper", "renovate", "weblate", "transifex", "crowdin", "mergify", "teamcity", "circleci", "appveyor", "copybara",
    "releaser", "pyup", "imgbotapp", "allcontributors",
];
/// What stands before `bot` in one word. People are called Talbot and Cabot.
#[rustfmt::skip]
const BOT_STEMS: &[&str] = &[
    "dependa", "build", "release", "renovate", "merge", "ci", "img", "git", "github", "gitlab", "test", "deploy", "travis", "translate",
    "translation", "update", "auto", "doc", "docs", "sync", "lint", "snyk", "code", "backport", "l10n", "commit", "octo",
];
/// A name that has only these words is a program's. Some of them are people's names too.
#[rustfmt::skip]
const SERVICE_WORDS: &[&str] = &[
    "ci", "cd", "github", "gitlab", "action", "actions", "travis", "jenkins", "hudson", "bamboo", "azure", "pipelines", "pipeline", "circle",
    "release", "releases", "manager", "please", "semantic", "build", "builder", "server", "runner", "user", "deploy", "auto", "bors", "pre", "commit",
    "maven", "gradle", "plugin", "workflow", "continuous", "integration",
];

/// Whether an author is a program, by the usual names and addresses.
pub fn is_bot(name: &str, email: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        let parts = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        parts.map(str::to_lowercase).collect()
    };
    let (own, address) = (words(name), words(email.split('@').next().unwrap_or_default()));
    let is_telling = |word: &String| {
        BOT_WORDS.contains(&&**word) || word.strip_suffix("bot").is_some_and(|stem| BOT_STEMS.contains(&stem))
    };
    let is_service = |word: &String| SERVICE_WORDS.contains(&&**word);
    let is_given_name = matches!(&own[..], [word] if ["travis", "hudson", "user"].contains(&&**word));
    let is_camel_case = name.split([' ', '-', '_']).any(|word| word.len() > 3 && word.ends_with("Bot"));
    own.iter().chain(&address).any(is_telling)
        || is_camel_case
        || name.ends_with(" CI")
        || name.ends_with("-ci")
        || (own.len() > 1 && own.last().is_some_and(|last| ["release", "releases", "build"].contains(&&**last)))
        || (!own.is_empty() && own.iter().all(is_service) && !is_given_name)
        || ["action@github.com", "actions@github.com"].contains(&email)
}

/// Whether a release tool wrote a commit, which it mostly does under a person's name.
pub fn is_by_release_tool(message: &str) -> bool {
    const MARKS: &[&str] = &[
        "[maven-release-plugin]",
        "[gradle release plugin]",
        "[gradle-release-plugin]",
        "[artifactory-release]",
        "[jgitflow-maven-plugin]",
        "[maven-scm]",
        "[sbt-release]",
        "(cargo-release)",
    ];
    let subject = message.lines().next().unwrap_or_default().to_ascii_lowercase();
    let subject = subject.trim_start_matches("[ci skip] ").trim_start_matches("[skip ci] ");
    MARKS.iter().any(|mark| subject.starts_with(mark))
        || (subject.starts_with("chore(release)") && subject.ends_with("[skip ci]"))
}

/// One `Key: value` at the end of a message.
#[derive(Debug, PartialEq, Eq)]
pub struct Trailer<'m> {
    /// As it was written.
    pub key: &'m str,
    /// With its further lines joined to it.
    pub value: String,
}

impl Trailer<'_> {
    /// The name and any address, if it names a person.
    pub fn person(&self) -> Option<(&str, Option<&str>)> {
        match self.value.split_once('<').and_then(|(name, rest)| Some((name, rest.split_once('>')?.0))) {
            Some((name, email)) if email.contains('@') => Some((name.trim(), Some(email))),
            _ => {
                let key = self.key.to_ascii_lowercase();
                let credits = key.ends_with("-by") || ["author", "cc", "reviewer", "reviewers"].contains(&&*key);
                (credits || (self.value.contains('@') && !self.value.contains('/'))).then_some((&self.value, None))
            }
        }
    }
}

/// A message's lines without what git puts after it: comments, and the `Conflicts:` block of old versions.
fn own_lines(message: &str) -> Vec<&str> {
    let (mut lines, mut tail, mut is_in_conflicts) = (Vec::from_iter(message.lines()), None, false);
    for (at, line) in lines.iter().enumerate() {
        if line.is_empty() || line.starts_with('#') || *line == "Conflicts:" {
            is_in_conflicts |= *line == "Conflicts:";
            tail = tail.or(Some(at).filter(|&at| at > 0));
        } else if !(is_in_conflicts && line.starts_with('\t')) {
            (tail, is_in_conflicts) = (None, false);
        }
    }
    lines.truncate(tail.unwrap_or(lines.len()));
    while lines.pop_if(|line| line.trim().is_empty() || line.starts_with('#')).is_some() {}
    lines
}

/// The trailers of a message, by git's rule: its last paragraph is all trailers, or a quarter of it is and one is a sign-off.
pub fn trailers(message: &str) -> Vec<Trailer<'_>> {
    const PICKED: &str = "(cherry picked from commit ";
    let lines = own_lines(message.trim_start_matches('\n'));
    let Some(blank) = lines.iter().rposition(|line| line.trim().is_empty()) else { return Vec::new() };
    let (mut found, mut unlisted, mut others, mut is_open) = (Vec::<Trailer<'_>>::new(), 0, 0, false);
    for line in &lines[blank + 1..] {
        let is_key =
            |key: &str| !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        let own = line.split_once(':').filter(|(key, _)| is_key(key.trim_end()));
        match (own, found.last_mut().filter(|_| is_open && line.starts_with([' ', '\t']))) {
            (_, Some(last)) => last.value = format!("{} {}", last.value, line.trim()).trim_start().into(),
            // To git a URL is a trailer. It counts as one here too, but is not listed.
            (Some((_, value)), _) if value.starts_with("//") => (unlisted, is_open) = (unlisted + 1, false),
            (Some((key, value)), _) => {
                found.push(Trailer { key: key.trim_end(), value: value.trim().into() });
                is_open = true;
            }
            _ if line.starts_with(PICKED) => (unlisted, is_open) = (unlisted + 1, false),
            _ => (others, is_open) = (others + usize::from(!line.starts_with('#')), false),
        }
    }
    let is_gits = |line: &&str| line.starts_with("Signed-off-by: ") || line.starts_with(PICKED);
    let counts = others == 0 || ((found.len() + unlisted) * 3 >= others && lines[blank..].iter().any(is_gits));
    if counts { found } else { Vec::new() }
}
