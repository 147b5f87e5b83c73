//! A declaration's name as a user writes it.

/// `method`, `Class.method` or `package.Class.method(int, String)`, also with `#` or `::`.
pub(crate) struct WantedName {
    /// With dots between its parts.
    pub name: String,
    signature: String,
}

/// A name with dots, however its language joins the parts.
fn dotted(name: &str) -> String {
    let dots = name.replace("::", ".").replace([':', '\\'], ".");
    // At the start of a part, `#` belongs to a private name.
    let part = |part: &str| {
        part.char_indices().map(|(at, sign)| if sign == '#' && at > 0 { '.' } else { sign }).collect::<String>()
    };
    Vec::from_iter(dots.split('.').map(part)).join(".").replace(".prototype.", ".")
}

/// `Box.fmt` for `Box as Display.fmt`, and for `Box<T>.fmt`.
fn bare(name: &str) -> String {
    name.split('.')
        .map(|part| part.split(" as ").next().and_then(|part| part.split('<').next()).unwrap_or(part))
        .collect::<Vec<_>>()
        .join(".")
}

/// Whether the parts of a package's or a module's name are among those of a path, in order.
fn is_in_package(path: &str, package: &str) -> bool {
    let path = path.replace('-', "_");
    let mut folders = path.split(['/', '.']);
    let mut parts = package.split('.').filter(|part| !["", "crate"].contains(part)).peekable();
    // A Rust crate's or a Go package's own name may be in no path.
    if path.ends_with(".rs") || path.ends_with(".go") {
        parts.next_if(|first| !folders.clone().any(|folder| folder == *first) && first.starts_with(char::is_lowercase));
    }
    parts.all(|part| folders.any(|folder| folder.eq_ignore_ascii_case(part)))
}

impl WantedName {
    pub(crate) fn new(target: &str) -> Self {
        // Go writes a method as `(*Type).name`.
        let target =
            &match target.split_once(").").filter(|(before, _)| before.starts_with('(') || before.contains(".(")) {
                Some((before, after)) => format!("{}.{after}", before.replace(['(', '*'], "")),
                None => target.into(),
            };
        // The name of `operator()` has brackets of its own.
        let from = target.find("operator()").map_or(0, |at| at + "operator()".len());
        // A test's title may have brackets too, among its words.
        let is_title = |at: usize| {
            !target.ends_with(')') || target[from..at].replace(" as ", "").contains(' ') && !target.contains("operator")
        };
        let brackets = target[from..].find('(').map(|at| from + at).filter(|&at| !is_title(at));
        let (name, signature) = target.split_at(brackets.unwrap_or(target.len()));
        Self { name: dotted(name.trim()), signature: signature.replace(' ', "") }
    }

    /// Its last part.
    pub(crate) fn last(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    pub(crate) fn fits(&self, path: &str, name: &str, signature: impl FnOnce() -> String) -> bool {
        let (own, ending) = (format!(".{}", dotted(name)), format!(".{}", self.name));
        let fits = |own: &str| {
            own.ends_with(&ending) || ending.strip_suffix(own).is_some_and(|package| is_in_package(path, package))
        };
        (fits(&own) || fits(&bare(&own)))
            && (self.signature.is_empty() || signature().replace(' ', "") == self.signature)
    }

    /// How unlike another name it is, if the two are near. Only as many parts count as both have.
    pub(crate) fn distance(&self, name: &str) -> Option<usize> {
        let (own, other) = (self.name.to_lowercase(), bare(&dotted(name)).to_lowercase());
        let mut distances = own.rsplit('.').zip(other.rsplit('.')).map(|(a, b)| strsim::osa_distance(a, b));
        let last = distances.next().filter(|&last| last <= (self.last().len() / 4).clamp(1, 3))?;
        Some(last + distances.map(|distance| distance.min(4)).sum::<usize>())
    }
}
