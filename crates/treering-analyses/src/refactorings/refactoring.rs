//! One refactoring, and how it is put in words.

use treering_change::Location;

use super::RefactoringType::{self, *};

/// What a refactoring started from, or led to.
#[derive(Clone, Debug)]
pub struct End {
    /// The innermost named type, or a package.
    pub class: Option<String>,
    /// The method or field.
    pub member: Option<String>,
    /// The local variable or parameter.
    pub name: Option<String>,
    /// Where its code stands.
    pub location: Location,
    /// That code's index in its side's tree.
    pub place: u32,
    /// The class after its package and outer types, or else the module.
    pub owner: String,
    /// The types of a method's parameters, as in `(int, String)`.
    pub signature: String,
    /// The member as RefactoringMiner writes it: `public size(all boolean) : int`.
    pub head: String,
    /// The type that the variable or field has or the method returns, if it is written.
    pub declared_type: String,
    /// `public`, `pub(crate)` or their like.
    pub visibility: String,
}

impl End {
    /// The same for another field of its class.
    pub(super) fn of_field(self, name: &str) -> Self {
        let head = match &self.member {
            Some(own) => self.head.replacen(&format!("{own} :"), &format!("{name} :"), 1),
            None => name.into(),
        };
        Self { head, member: Some(name.into()), ..self }
    }

    fn member_title(&self) -> String {
        let names = Vec::from_iter(self.class.iter().chain(&self.member).map(String::as_str));
        if names.is_empty() { self.owner.clone() } else { names.join(".") + &self.signature }
    }

    fn variable(&self) -> String {
        let name = self.name.as_deref().unwrap_or_default();
        if self.declared_type.is_empty() { name.into() } else { format!("{name} : {}", self.declared_type) }
    }

    /// Its innermost element, as RefactoringMiner writes it.
    pub fn element(&self) -> String {
        match (&self.name, &self.member) {
            (Some(_), _) => self.variable(),
            (None, Some(_)) => self.head.clone(),
            (None, None) => self.owner.clone(),
        }
    }
}

/// One refactoring.
#[derive(Clone, Debug)]
pub struct Refactoring {
    /// Its type.
    pub kind: RefactoringType,
    /// Before. For what is extracted or added, it is the code that this came from or went into.
    pub old: End,
    /// After. For what is inlined or removed, it is the code that is left.
    pub new: End,
    /// The changed declaration that it is about.
    pub(super) about: Option<usize>,
}

impl Refactoring {
    /// Its type and what it did, in one line.
    pub fn description(&self) -> String {
        format!("{} {}", self.kind.name(), self.detail())
    }

    pub(super) fn detail(&self) -> String {
        let Self { old, new, .. } = self;
        let (from, to) = (old.member_title(), new.member_title());
        let [was, is] = [old, new].map(|end| end.name.as_deref().unwrap_or_default());
        let types = || format!("{} → {}", old.declared_type, new.declared_type);
        match self.kind {
            RenamePackage | MoveClass | MoveAndRenameClass => format!("{} → {}", old.owner, new.owner),
            ExtractClass | ExtractSuperclass | ExtractSubclass | ExtractInterface | ExtractMethod
            | ExtractAndMoveMethod => format!("{to} from {from}"),
            InlineMethod | MoveAndInlineMethod => format!("{from} into {to}"),
            ChangeClassAccessModifier | ChangeMethodAccessModifier | ChangeAttributeAccessModifier => {
                format!("{} → {} of {to}", old.visibility, new.visibility)
            }
            ChangeReturnType | ChangeAttributeType => format!("{} of {to}", types()),
            ChangeParameterType | ChangeVariableType => format!("{} of {is} in {to}", types()),
            RenameParameter | RenameVariable => format!("{was} → {is} in {to}"),
            AddParameter | ExtractVariable => format!("{is} in {to}"),
            RemoveParameter | InlineVariable => format!("{was} in {from}"),
            _ if old.class == new.class
                && old.owner != new.owner
                && !matches!(self.kind, RenameClass | RenameMethod | RenameAttribute | ReorderParameter) =>
            {
                format!("{from} in {} → {to} in {}", old.owner, new.owner)
            }
            _ => format!("{from} → {to}"),
        }
    }

    /// The same in the form of RefactoringMiner's descriptions, which scripts take apart.
    pub fn miner_description(&self) -> String {
        let Self { old, new, .. } = self;
        let (was, is, from, to) = (&old.head, &new.head, &old.owner, &new.owner);
        let listed = |head: &str| {
            head.split_once('(').and_then(|rest| rest.1.rsplit_once(')')).map_or(String::new(), |list| list.0.into())
        };
        let rest = match self.kind {
            RenamePackage => format!("{from} to {to}"),
            MoveClass => format!("{from} moved to {to}"),
            RenameClass => format!("{from} renamed to {to}"),
            MoveAndRenameClass => format!("{from} moved and renamed to {to}"),
            ExtractClass | ExtractSubclass => format!("{to} from class {from}"),
            ExtractSuperclass | ExtractInterface => format!("{to} from classes [{from}]"),
            ChangeClassAccessModifier => format!("{} to {} in class {to}", old.visibility, new.visibility),
            ExtractMethod => format!("{is} extracted from {was} in class {to}"),
            ExtractAndMoveMethod => format!("{is} extracted from {was} in class {from} & moved to class {to}"),
            InlineMethod => format!("{was} inlined to {is} in class {to}"),
            MoveAndInlineMethod => format!("{was} moved from class {from} to class {to} & inlined to {is}"),
            RenameMethod => format!("{was} renamed to {is} in class {to}"),
            MoveMethod | MoveAndRenameMethod | PullUpMethod | PushDownMethod | MoveAttribute | PullUpAttribute
            | PushDownAttribute => format!("{was} from class {from} to {is} from class {to}"),
            MoveAndRenameAttribute => format!("{was} renamed to {is} and moved from class {from} to class {to}"),
            ChangeReturnType => {
                format!("{} to {} in method {is} from class {to}", old.declared_type, new.declared_type)
            }
            ChangeMethodAccessModifier => {
                format!("{} to {} in method {is} from class {to}", old.visibility, new.visibility)
            }
            ChangeAttributeAccessModifier => {
                format!("{} to {} in attribute {is} from class {to}", old.visibility, new.visibility)
            }
            RenameAttribute | ChangeAttributeType => {
                let [was, is] = [old, new].map(|end| end.head.trim_start_matches(&end.visibility).trim_start());
                format!("{was} to {is} in class {to}")
            }
            AddParameter | ExtractVariable => format!("{} in method {is} from class {to}", new.variable()),
            RemoveParameter | InlineVariable => format!("{} in method {was} from class {from}", old.variable()),
            ReorderParameter => format!("[{}] to [{}] in method {is} from class {to}", listed(was), listed(is)),
            RenameParameter | ChangeParameterType | RenameVariable | ChangeVariableType => {
                format!("{} to {} in method {is} from class {to}", old.variable(), new.variable())
            }
        };
        format!("{} {rest}", self.kind.name())
    }
}
