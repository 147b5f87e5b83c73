//! The types of refactoring.

use super::wording::{self, Wording};

macro_rules! types {
    ($($variant:ident $name:literal $wording:ident $old:literal $new:literal,)*) => {
        /// A type of refactoring. They sort from large to small.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum RefactoringType {
            $(#[doc = $name] $variant,)*
        }

        impl RefactoringType {
            /// Every one.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name, which is RefactoringMiner's but for those of modules.
            pub fn name(self) -> &'static str {
                const NAMES: &[&str] = &[$($name,)*];
                NAMES[self as usize]
            }

            pub(super) fn wording(self) -> Wording {
                const WORDINGS: &[Wording] = &[$(wording::$wording,)*];
                WORDINGS[self as usize]
            }

            /// What RefactoringMiner's locations call its old end and its new.
            pub(super) fn labels(self) -> [&'static str; 2] {
                const LABELS: &[[&str; 2]] = &[$([$old, $new],)*];
                LABELS[self as usize]
            }
        }
    };
}

types! {
    MoveSourceFolder "Move Source Folder" PACKAGE "original" "moved",
    RenamePackage "Rename Package" PACKAGE "original" "renamed",
    MovePackage "Move Package" PACKAGE "original" "moved",
    SplitPackage "Split Package" SPLIT_PACKAGE "original" "split",
    MergePackage "Merge Package" MERGED_PACKAGE "merged" "new",
    RenameModule "Rename Module" RENAMED_TYPE "original" "renamed",
    MoveModule "Move Module" MOVED_TYPE "original" "moved",
    MoveClass "Move Class" MOVED_TYPE "original" "moved",
    RenameClass "Rename Class" RENAMED_TYPE "original" "renamed",
    MoveAndRenameClass "Move And Rename Class" MOVED_AND_RENAMED_TYPE "original" "moved and renamed",
    ExtractClass "Extract Class" EXTRACTED_TYPE "original" "extracted",
    ExtractSuperclass "Extract Superclass" EXTRACTED_SUPERTYPE "sub-type" "extracted super-type",
    ExtractSubclass "Extract Subclass" EXTRACTED_TYPE "original" "extracted",
    ExtractInterface "Extract Interface" EXTRACTED_SUPERTYPE "sub-type" "extracted super-type",
    MergeClass "Merge Class" MERGED_TYPE "merged" "new",
    SplitClass "Split Class" SPLIT_TYPE "original" "split",
    CollapseHierarchy "Collapse Hierarchy" COLLAPSED "collapsed" "target",
    ReplaceAnonymousWithClass "Replace Anonymous With Class" NAMED_TYPE "anonymous" "added",
    ChangeTypeDeclarationKind "Change Type Declaration Kind" CHANGED_KIND "original" "changed-kind",
    ChangeClassAccessModifier "Change Class Access Modifier" CHANGED "original" "changed access modifier",
    AddClassModifier "Add Class Modifier" ADDED "original" "added modifier",
    RemoveClassModifier "Remove Class Modifier" REMOVED "removed modifier" "removed modifier",
    AddClassAnnotation "Add Class Annotation" ADDED "original" "added annotation",
    RemoveClassAnnotation "Remove Class Annotation" REMOVED "removed annotation" "removed annotation",
    ModifyClassAnnotation "Modify Class Annotation" CHANGED "original annotation" "modified annotation",
    ExtractMethod "Extract Method" EXTRACTED "source" "extracted",
    ExtractAndMoveMethod "Extract And Move Method" EXTRACTED_AND_MOVED "source" "extracted",
    InlineMethod "Inline Method" INLINED "inlined" "target",
    MoveAndInlineMethod "Move And Inline Method" MOVED_AND_INLINED "inlined" "target",
    MoveCode "Move Code" MOVED_CODE "moved code" "moved code",
    RenameMethod "Rename Method" RENAMED_METHOD "original" "renamed",
    MoveMethod "Move Method" MOVED "original" "moved",
    MoveAndRenameMethod "Move And Rename Method" MOVED "original" "moved and renamed",
    PullUpMethod "Pull Up Method" MOVED "original" "pulled up",
    PushDownMethod "Push Down Method" MOVED "original" "pushed down",
    ChangeReturnType "Change Return Type" CHANGED "original" "changed return type",
    ChangeMethodAccessModifier "Change Method Access Modifier" CHANGED "original" "changed access modifier",
    AddMethodModifier "Add Method Modifier" ADDED "original" "added modifier",
    RemoveMethodModifier "Remove Method Modifier" REMOVED "removed modifier" "removed modifier",
    AddMethodAnnotation "Add Method Annotation" ADDED "original" "added annotation",
    RemoveMethodAnnotation "Remove Method Annotation" REMOVED "removed annotation" "removed annotation",
    ModifyMethodAnnotation "Modify Method Annotation" CHANGED "original annotation" "modified annotation",
    AddThrownExceptionType "Add Thrown Exception Type" ADDED "original" "added thrown exception type",
    RemoveThrownExceptionType "Remove Thrown Exception Type" REMOVED "removed thrown exception type" "removed thrown exception type",
    ChangeThrownExceptionType "Change Thrown Exception Type" CHANGED "original exception type" "changed thrown exception type",
    RenameAttribute "Rename Attribute" RENAMED_ATTRIBUTE "original" "renamed",
    MoveAttribute "Move Attribute" MOVED "original" "moved",
    MoveAndRenameAttribute "Move And Rename Attribute" MOVED_AND_RENAMED_ATTRIBUTE "original" "moved and renamed",
    PullUpAttribute "Pull Up Attribute" MOVED "original" "pulled up",
    PushDownAttribute "Push Down Attribute" MOVED "original" "pushed down",
    ExtractAttribute "Extract Attribute" EXTRACTED_ATTRIBUTE "statement with the initializer of the extracted attribute" "extracted",
    InlineAttribute "Inline Attribute" INLINED_ATTRIBUTE "inlined" "statement with the initializer of the inlined attribute",
    EncapsulateAttribute "Encapsulate Attribute" ENCAPSULATED "original" "encapsulated",
    ChangeAttributeType "Change Attribute Type" RETYPED_ATTRIBUTE "original" "changed-type",
    ChangeAttributeAccessModifier "Change Attribute Access Modifier" CHANGED "original" "changed access modifier",
    AddAttributeModifier "Add Attribute Modifier" ADDED "original" "added modifier",
    RemoveAttributeModifier "Remove Attribute Modifier" REMOVED "removed modifier" "removed modifier",
    AddAttributeAnnotation "Add Attribute Annotation" ADDED "original" "added annotation",
    RemoveAttributeAnnotation "Remove Attribute Annotation" REMOVED "removed annotation" "removed annotation",
    ModifyAttributeAnnotation "Modify Attribute Annotation" CHANGED "original annotation" "modified annotation",
    AddParameter "Add Parameter" NEW_VARIABLE "original" "added parameter",
    RemoveParameter "Remove Parameter" FORMER_VARIABLE "removed parameter" "removed parameter",
    ReorderParameter "Reorder Parameter" REORDERED "original" "reordered parameters",
    RenameParameter "Rename Parameter" RENAMED_VARIABLE "original" "renamed variable",
    ChangeParameterType "Change Parameter Type" RETYPED_VARIABLE "original" "changed-type variable",
    MergeParameter "Merge Parameter" MERGED_VARIABLE "merged variable" "new variable",
    SplitParameter "Split Parameter" SPLIT_VARIABLE "original" "split variable",
    ParameterizeVariable "Parameterize Variable" CONVERTED "original" "renamed variable",
    ParameterizeAttribute "Parameterize Attribute" CONVERTED "original" "renamed variable",
    LocalizeParameter "Localize Parameter" CONVERTED "original" "renamed variable",
    AddParameterModifier "Add Parameter Modifier" ADDED "original" "added modifier",
    RemoveParameterModifier "Remove Parameter Modifier" REMOVED "removed modifier" "removed modifier",
    AddParameterAnnotation "Add Parameter Annotation" ADDED "original" "added annotation",
    RemoveParameterAnnotation "Remove Parameter Annotation" REMOVED "removed annotation" "removed annotation",
    ModifyParameterAnnotation "Modify Parameter Annotation" CHANGED "original annotation" "modified annotation",
    ExtractVariable "Extract Variable" NEW_VARIABLE "statement with the initializer of the extracted variable" "extracted variable",
    InlineVariable "Inline Variable" FORMER_VARIABLE "inlined variable" "statement with the initializer of the inlined variable",
    RenameVariable "Rename Variable" RENAMED_VARIABLE "original" "renamed variable",
    ChangeVariableType "Change Variable Type" RETYPED_VARIABLE "original" "changed-type variable",
    MergeVariable "Merge Variable" MERGED_VARIABLE "merged variable" "new variable",
    SplitVariable "Split Variable" SPLIT_VARIABLE "original" "split variable",
    ReplaceVariableWithAttribute "Replace Variable With Attribute" CONVERTED "original" "renamed",
    ReplaceAttributeWithVariable "Replace Attribute With Variable" CONVERTED "original" "renamed variable",
    AddVariableModifier "Add Variable Modifier" ADDED "original" "added modifier",
    RemoveVariableModifier "Remove Variable Modifier" REMOVED "removed modifier" "removed modifier",
    AddVariableAnnotation "Add Variable Annotation" ADDED "original" "added annotation",
    RemoveVariableAnnotation "Remove Variable Annotation" REMOVED "removed annotation" "removed annotation",
    ModifyVariableAnnotation "Modify Variable Annotation" CHANGED "original annotation" "modified annotation",
    InvertCondition "Invert Condition" CHANGED_CODE "original conditional" "inverted conditional",
    SplitConditional "Split Conditional" SPLIT_CODE "original conditional" "split conditional",
    MergeConditional "Merge Conditional" MERGED_CODE "merged conditional" "new conditional",
    ReplaceConditionalWithTernary "Replace Conditional With Ternary" REPLACED_CODE "original code" "ternary conditional code",
    ReplaceLoopWithPipeline "Replace Loop With Pipeline" REPLACED_CODE "original code" "pipeline code",
    ReplacePipelineWithLoop "Replace Pipeline With Loop" REPLACED_CODE "original code" "loop code",
    ReplaceAnonymousWithLambda "Replace Anonymous With Lambda" REPLACED_CODE "anonymous class declaration" "lambda expression",
    ReplaceGenericWithDiamond "Replace Generic With Diamond" REPLACED_CODE "original class instance creation" "diamond operator",
    TryWithResources "Try With Resources" REPLACED_CODE "original code" "try-with-resources statement",
    MergeCatch "Merge Catch" MERGED_CODE "merged catch block" "new catch block",
}

impl RefactoringType {
    /// Whether it gives a type, a module or a member another home.
    #[rustfmt::skip]
    pub(super) fn moves(self) -> bool {
        use RefactoringType::*;
        matches!(self, MoveModule | MoveClass | MoveAndRenameClass | MoveMethod | MoveAndRenameMethod | PullUpMethod | PushDownMethod
            | MoveAttribute | MoveAndRenameAttribute | PullUpAttribute | PushDownAttribute)
    }

    /// Whether it makes a member of some code.
    pub(super) fn extracts(self) -> bool {
        matches!(self, Self::ExtractMethod | Self::ExtractAndMoveMethod | Self::ExtractAttribute)
    }

    /// Whether it does the reverse.
    pub(super) fn inlines(self) -> bool {
        matches!(self, Self::InlineMethod | Self::MoveAndInlineMethod | Self::InlineAttribute)
    }

    /// Whether it puts a name in the place of code, or code in the place of a name.
    pub(super) fn substitutes(self) -> bool {
        self.extracts() || self.inlines() || matches!(self, Self::ExtractVariable | Self::InlineVariable)
    }

    /// Whether it is about a modifier, an annotation or a thrown type.
    pub(super) fn is_of_qualifier(self) -> bool {
        ["Modifier", "Annotation", "Exception Type"].iter().any(|ending| self.name().ends_with(ending))
    }

    /// Whether it is of a kind that can be undone to see that nothing else changed.
    pub(super) fn may_explain(self) -> bool {
        self.moves() || self.substitutes() || self.is_of_qualifier() || self.name().starts_with("Rename")
    }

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
