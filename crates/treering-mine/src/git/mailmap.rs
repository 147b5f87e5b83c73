//! The names and addresses that `.mailmap` gives people. gix's own look-up also changes an address's case, which git does not.

use hashbrown::HashMap;

/// The name and the address to use, by the address and any name in commits, in lower case.
pub(crate) struct Mailmap(HashMap<(String, Option<String>), [Option<String>; 2]>);

impl Mailmap {
    pub(super) fn parse(bytes: &[u8]) -> Self {
        let mut all = HashMap::<_, [Option<String>; 2]>::new();
        for entry in gix::mailmap::parse_ignore_errors(bytes) {
            let lower = |text: &gix::bstr::BStr| text.to_string().to_ascii_lowercase();
            let known = all.entry((lower(entry.old_email()), entry.old_name().map(lower))).or_default();
            for (known, new) in known.iter_mut().zip([entry.new_name(), entry.new_email()]) {
                // Lines for an address alone add up. One that also has a name replaces those before it.
                *known = new.map(ToString::to_string).or(known.take().filter(|_| entry.old_name().is_none()));
            }
        }
        Self(all)
    }

    pub(crate) fn resolve(&self, name: &str, email: &str) -> (String, String) {
        let find = |name| self.0.get(&(email.to_ascii_lowercase(), name));
        let [new_name, new_email] = find(Some(name.to_ascii_lowercase())).or(find(None)).cloned().unwrap_or_default();
        (new_name.unwrap_or(name.into()), new_email.unwrap_or(email.into()))
    }
}
