//! Written types, compared without what differs between two spellings of one.

use treering_syntax::Rules;

/// A type as it is written. None is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Type {
    pub text: String,
    /// Its words and signs, without qualifiers, annotations and lifetimes, and with numbers for type parameters.
    tokens: Vec<String>,
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.tokens == other.tokens || (self.tokens.len() == other.tokens.len() && self.fits(other) && other.fits(self))
    }
}

/// What the names in a type may stand for.
pub(crate) struct Surroundings<'a> {
    pub rules: &'static Rules,
    /// The type around it.
    pub owner: &'a str,
    /// The type parameters in sight, the outermost first.
    pub variables: &'a [String],
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || "_$".contains(character)
}

fn split(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let sign = ["...", "::", "=>", "->"].into_iter().find(|sign| rest.starts_with(sign));
        let word = rest.find(|own| !is_word(own)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(sign.map_or(word.max(first.len_utf8()), str::len));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

impl Type {
    pub(crate) fn new(text: &str, Surroundings { rules, owner, variables }: &Surroundings<'_>) -> Self {
        let text = text.trim_start_matches([':', ' ']);
        let plain =
            rules.publishing.synonyms.iter().fold(text.to_owned(), |text, (long, short)| text.replace(long, short));
        let (written, mut tokens) = (split(&plain), Vec::<String>::new());
        let mut all = written.iter().copied().enumerate();
        while let Some((at, token)) = all.next() {
            let is_lifetime = token == "'" && written.get(at + 2) != Some(&"'") && rules.scoping.capitals_match;
            let is_macro = rules.scoping.reads_down
                && token.contains('_')
                && !token.contains(char::is_lowercase)
                && written.get(at + 1).is_some_and(|next| next.starts_with(is_word));
            match token {
                _ if is_macro => {}
                _ if token == "@" || is_lifetime => drop(all.next()),
                "." | "::" | "\\" => drop(tokens.pop_if(|last| last.starts_with(is_word))),
                "'" => tokens.push("\"".into()),
                "," | "|" if tokens.last().is_none_or(|last| ["<", "(", ","].contains(&&**last)) => {}
                ">" if tokens.pop_if(|last| last == "<").is_some() => {}
                ">" | ")" | "]" | "}" => {
                    tokens.pop_if(|last| last == ",");
                    tokens.push(token.into());
                }
                ";" => tokens.push(",".into()),
                "..." => tokens.extend(["[", "]"].map(String::from)),
                _ if token == rules.scoping.own_type => tokens.push((*owner).into()),
                _ => tokens
                    .push(variables.iter().rposition(|own| own == token).map_or(token.into(), |at| format!("#{at}"))),
            }
        }
        Self { text: text.into(), tokens }
    }

    pub(crate) fn is_written(&self) -> bool {
        !self.tokens.is_empty()
    }

    /// Its tokens that lie in no brackets of `opening`, each with its index.
    fn outer(&self, opening: &str) -> impl Iterator<Item = (usize, &str)> {
        let closing = String::from_iter(
            opening.chars().map(|sign| ")]}>".chars().nth("([{<".find(sign).unwrap_or(0)).unwrap_or(sign)),
        );
        let mut depth = 0u32;
        self.tokens.iter().map(String::as_str).enumerate().filter(move |(_, token)| {
            depth += u32::from(opening.contains(token));
            let is_outer = depth == 0;
            depth = depth.saturating_sub(u32::from(closing.contains(token)));
            is_outer
        })
    }

    /// What is left without its type arguments. All type parameters are then alike.
    pub(crate) fn erased(&self) -> Vec<&str> {
        self.outer("<")
            .map(|(_, token)| if token.starts_with('#') { "#" } else { token })
            .filter(|token| *token != "?")
            .collect()
    }

    /// The types of which a value may be any one.
    fn alternatives(&self) -> Vec<&[String]> {
        let (mut found, mut start) = (Vec::new(), 0);
        for (at, token) in self.outer("([{<") {
            if token == "|" || (token == "?" && (at == 0 || at + 1 == self.tokens.len())) {
                found
                    .extend([&self.tokens[start..at]].into_iter().chain((token == "?").then(|| &self.tokens[at..=at])));
                start = at + 1;
            }
        }
        found.push(&self.tokens[start..]);
        found.retain(|own| !own.is_empty());
        found
    }

    /// Whether each of its values is plainly one of another type.
    pub(crate) fn fits(&self, wider: &Self) -> bool {
        let all = wider.alternatives();
        self.is_written() && self.alternatives().iter().all(|own| all.contains(own))
    }

    /// Its one word, if it has no more.
    pub(crate) fn name(&self) -> &str {
        if let [only] = &self.tokens[..] { only } else { "" }
    }

    /// Whether it stands for any type that meets some bounds.
    pub(crate) fn is_generic(&self) -> bool {
        self.name().starts_with('#') || self.tokens.first().is_some_and(|first| first == "impl")
    }

    /// Whether it is one of these words.
    pub(crate) fn is_among(&self, words: &[&str]) -> bool {
        words.contains(&self.name())
    }
}
