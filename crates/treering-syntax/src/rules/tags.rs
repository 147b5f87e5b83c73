//! Facts about kinds, beside their role and their construct.

/// A fact about a kind. Unlike a role it is not stored, so a release may change it freely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// A keyword or an operator.
    Token,
    /// A sign that is no word.
    Operator,
    /// It only qualifies what stands beside it, as a lifetime does.
    Marker,
    /// A name, whatever role it plays.
    Identifier,
    /// A name that means nothing without what stands before it.
    MemberName,
    /// A type, beside those whose role says so.
    Type,
    /// A list of type arguments.
    TypeArguments,
    /// A list of type parameters.
    TypeParameters,
    /// A string.
    String,
    /// A character.
    Character,
    /// A number.
    Number,
    /// A number that is not whole.
    Fraction,
    /// It only puts parentheses around its child, or is as good as its only child.
    Parentheses,
    /// A statement that only holds an expression.
    Statement,
    /// An operator before one operand.
    Unary,
    /// It may join conditions by `&&` or `||`.
    Logical,
    /// An argument that stands for any number of them.
    Spread,
    /// A parameter that takes any number of arguments.
    Rest,
    /// A parameter or an access that may be left without a value.
    Optional,
    /// It stands among parameters and is none.
    Separator,
    /// A word after a function's parameters that tells it from an overload.
    Qualifier,
    /// Lists what a function throws.
    Throws,
    /// It has a scope, beside functions, types and blocks.
    Scope,
    /// Names variables that a function assigns to without making them its own.
    Outer,
    /// A type that only says what others have.
    Interface,
    /// A type whose constants have different values.
    Enum,
    /// One of those constants.
    Constant,
    /// It declares or calls a macro, whose names are apart from all others.
    Macro,
    /// It gives `this` its meaning.
    Receiver,
    /// It leaves, suspends or defers to the end of its function.
    Exit,
    /// It needs a generator.
    Yield,
    /// It needs an asynchronous function.
    Await,
    /// A block that is such a function.
    Async,
    /// It goes on with a loop.
    Continue,
    /// It leaves a loop or a switch.
    Break,
    /// It adds a path through a function, beside loops.
    Branch,
    /// An `if` or its like.
    Conditional,
    /// A loop whose condition follows its body.
    TestsLast,
    /// A loop that has statements in its head.
    Counted,
    /// A case or a handler, of which one statement has one for each value.
    Alternative,
    /// A clause that handles an exception.
    Handler,
    /// It binds a value that is closed when its statement ends.
    Resource,
    /// A case that `break` leaves.
    Case,
    /// A case that runs on into the next.
    RunsOn,
    /// The head of a case.
    CaseLabel,
    /// It lists several values or types of a case, of which any will do.
    Choice,
    /// It only holds the value of a case.
    Holder,
    /// It gives the value or the type of a case a name.
    Caught,
    /// A condition on a case.
    Guard,
    /// An overload that stands above its implementation.
    Signature,
    /// A member whose name is the same whether it is quoted or not, and whether it is a method or a value.
    Property,
    /// A declaration whose name may be repeated.
    Repeatable,
    /// A declaration whose name is apart from all others.
    Apart,
    /// Its children count by their position, beside arguments and parameters.
    Sequence,
    /// It holds for the members after it, as `private:` does.
    Section,
    /// It decides whether its items are compiled.
    Region,
    /// A region that is the other branch of one.
    Otherwise,
    /// A literal, whose children are blamed one by one.
    Entries,
    /// An element, of which only some children are.
    Markup,
    /// One of those children.
    MarkupEntry,
    /// A literal that must name every field of its type.
    Complete,
    /// It holds a macro's tokens, commas too.
    Tokens,
}

impl Tag {
    pub(crate) const fn bit(self) -> u64 {
        1 << self as u64
    }
}
