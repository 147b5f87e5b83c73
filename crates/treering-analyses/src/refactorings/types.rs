//! The types of refactoring.

macro_rules! types {
    ($($variant:ident $name:literal,)*) => {
        /// A type of refactoring. They sort from large to small.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum RefactoringType {
            $(#[doc = $name] $variant,)*
        }

        impl RefactoringType {
            /// Every one.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name, which is RefactoringMiner's.
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }
        }
    };
}

types! {
    RenamePackage "Rename Package",
    MoveClass "Move Class",
    RenameClass "Rename Class",
    MoveAndRenameClass "Move And Rename Class",
    ExtractClass "Extract Class",
    ExtractSuperclass "Extract Superclass",
    ExtractSubclass "Extract Subclass",
    ExtractInterface "Extract Interface",
    ChangeClassAccessModifier "Change Class Access Modifier",
    ExtractMethod "Extract Method",
    ExtractAndMoveMethod "Extract And Move Method",
    InlineMethod "Inline Method",
    MoveAndInlineMethod "Move And Inline Method",
    RenameMethod "Rename Method",
    MoveMethod "Move Method",
    MoveAndRenameMethod "Move And Rename Method",
    PullUpMethod "Pull Up Method",
    PushDownMethod "Push Down Method",
    ChangeReturnType "Change Return Type",
    ChangeMethodAccessModifier "Change Method Access Modifier",
    RenameAttribute "Rename Attribute",
    MoveAttribute "Move Attribute",
    MoveAndRenameAttribute "Move And Rename Attribute",
    PullUpAttribute "Pull Up Attribute",
    PushDownAttribute "Push Down Attribute",
    ChangeAttributeType "Change Attribute Type",
    ChangeAttributeAccessModifier "Change Attribute Access Modifier",
    AddParameter "Add Parameter",
    RemoveParameter "Remove Parameter",
    ReorderParameter "Reorder Parameter",
    RenameParameter "Rename Parameter",
    ChangeParameterType "Change Parameter Type",
    ExtractVariable "Extract Variable",
    InlineVariable "Inline Variable",
    RenameVariable "Rename Variable",
    ChangeVariableType "Change Variable Type",
}

impl RefactoringType {
    /// Those that a user's words mean: the one of that name in any spelling, or else all that have each word.
    pub fn matching(words: &str) -> Vec<Self> {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        if let Some(&named) = Self::ALL.iter().find(|own| letters(own.name()) == letters(words)) {
            return vec![named];
        }
        let words = Vec::from_iter(words.split([' ', '-', '_']).filter(|word| !word.is_empty()));
        let has = |own: Self, word: &str| own.name().split(' ').any(|part| part.eq_ignore_ascii_case(word));
        Self::ALL.iter().copied().filter(|&own| !words.is_empty() && words.iter().all(|word| has(own, word))).collect()
    }
}
