//! The commands that lvec carries out itself: TeX's, and those of LaTeX that `latex.tex` cannot express.

/// Whether a macro is expanded in an `\edef`.
#[derive(Clone, Copy, PartialEq)]
pub enum Protection {
    Expands,
    Protected,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RegisterKind {
    Count,
    Tokens,
    /// A dimension or glue. Its value is never known.
    Length,
}

/// Whether a definition may replace an earlier one.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    /// `\newcommand`: TeX complains, and keeps the earlier one.
    Refuse,
    Replace,
    /// `\providecommand`
    Keep,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    True,
    False,
    SameMeaning,
    SameCharacter,
    SameCategory,
    /// Whether two arguments are the same tokens.
    SameTokens,
    Numbers,
    Dimensions,
    Odd,
    Case,
    Defined,
    NameDefined,
    /// Whether the document has given a name some meaning.
    Set,
    MathMode,
    /// Whether a package or a class is loaded, and whether with some options.
    Loaded,
    LoadedWith,
    FileExists,
    /// One whose outcome rests on typesetting, or on the engine.
    Unknown,
}

/// A command that is replaced by other tokens.
#[derive(Clone, Copy, PartialEq)]
pub enum Expandable {
    If(Test),
    Unless,
    Or,
    Else,
    Fi,
    ExpandAfter,
    NoExpand,
    CsName,
    String,
    Number,
    RomanNumeral,
    The,
    Meaning,
    Detokenize,
    Unexpanded,
    Expanded,
    ScanTokens,
    StringCompare,
    /// `\forcsvlist`, which some documents run for every letter of their formulas.
    ForEachItem,
    JobName,
    EndInput,
    /// Gives text that is not known.
    Unknown,
}

/// A command that gives a name or a register a value, and may follow `\global`.
#[derive(Clone, Copy, PartialEq)]
pub enum Assignment {
    Global,
    Long,
    Protected,
    Outer,
    Def { is_global: bool, expands: bool },
    Let,
    FutureLet,
    CharDef,
    MathCharDef,
    Allocate(RegisterKind),
    RegisterDef(RegisterKind),
    Numbered(RegisterKind),
    Code(CodeTable),
    Advance,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq)]
pub enum CodeTable {
    Category,
    Math,
    Lowercase,
    Uppercase,
}

/// One of LaTeX's commands that define others.
#[derive(Clone, Copy, PartialEq)]
pub enum Definer {
    Command(Existing),
    Robust(Existing),
    Protected(Existing),
    Environment(Existing),
    DocumentCommand(Existing, Protection),
    DocumentEnvironment(Existing),
    Copy,
    Symbol,
    Alphabet,
    /// etoolbox's `\patchcmd`, `\pretocmd` and `\apptocmd`.
    Patch,
    Prepend,
    Append,
    /// Makes the meaning of a name unknown, or undefined.
    Forget,
    ForgetForGood,
    Undefine,
}

/// A command about files.
#[derive(Clone, Copy, PartialEq)]
pub enum FileCommand {
    Input,
    Include,
    IncludeOnly,
    /// `\import`, `\subimport` and `\subfile`, once their arguments are read.
    Import,
    SubImport,
    Subfile,
    Package,
    Class,
    LoadClass,
    PassOptions,
    ProcessOptions,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Primitive {
    Expandable(Expandable),
    Assignment(Assignment),
    Definer(Definer),
    File(FileCommand),
    Relax,
    EndCsName,
    NumExpr,
    BeginGroup,
    EndGroup,
    AfterGroup,
    AfterAssignment,
    ChangeCase(CodeTable),
    Char,
    MathChar,
    IgnoreSpaces,
    /// `\begin`, `\end`, and the two steps of each that come after a hook.
    Begin,
    End,
    EnterEnvironment,
    LeaveEnvironment,
    /// Makes the group of the environment in hand one that TeX may not have.
    Ungrouped,
    AddToHook,
    IfNextChar,
    IfThenElse,
    /// `\verb` and its like, `\url`, and the start of a verbatim environment.
    Verb,
    Url,
    Verbatim,
    /// An environment that is verbatim in the packages that commonly define it.
    LikelyVerbatim,
}

/// The name of each primitive. Those that start with `lvec@` serve `latex.tex`.
#[rustfmt::skip]
pub fn table() -> Vec<(&'static str, Primitive)> {
    use RegisterKind::{Count, Length, Tokens};
    use Existing::{Keep, Refuse, Replace};
    let test = |test| Primitive::Expandable(Expandable::If(test));
    let expandable = Primitive::Expandable;
    let assignment = Primitive::Assignment;
    let def = |is_global, expands| assignment(Assignment::Def { is_global, expands });
    let definer = Primitive::Definer;
    let command = |existing| definer(Definer::DocumentCommand(existing, Protection::Protected));
    let expanding = |existing| definer(Definer::DocumentCommand(existing, Protection::Expands));
    let file = Primitive::File;
    vec![
        ("iftrue", test(Test::True)),
        ("iffalse", test(Test::False)),
        ("ifx", test(Test::SameMeaning)),
        ("if", test(Test::SameCharacter)),
        ("ifcat", test(Test::SameCategory)),
        ("lvec@ifsame", test(Test::SameTokens)),
        ("ifnum", test(Test::Numbers)),
        ("ifdim", test(Test::Dimensions)),
        ("ifodd", test(Test::Odd)),
        ("ifcase", test(Test::Case)),
        ("ifdefined", test(Test::Defined)),
        ("ifcsname", test(Test::NameDefined)),
        ("lvec@ifset", test(Test::Set)),
        ("ifmmode", test(Test::MathMode)),
        ("lvec@ifloaded", test(Test::Loaded)),
        ("lvec@ifloadedwith", test(Test::LoadedWith)),
        ("lvec@iffile", test(Test::FileExists)),
        ("lvec@ifunknown", test(Test::Unknown)),
        ("unless", expandable(Expandable::Unless)),
        ("or", expandable(Expandable::Or)),
        ("else", expandable(Expandable::Else)),
        ("fi", expandable(Expandable::Fi)),
        ("expandafter", expandable(Expandable::ExpandAfter)),
        ("noexpand", expandable(Expandable::NoExpand)),
        ("csname", expandable(Expandable::CsName)),
        ("string", expandable(Expandable::String)),
        ("number", expandable(Expandable::Number)),
        ("romannumeral", expandable(Expandable::RomanNumeral)),
        ("the", expandable(Expandable::The)),
        ("meaning", expandable(Expandable::Meaning)),
        ("detokenize", expandable(Expandable::Detokenize)),
        ("unexpanded", expandable(Expandable::Unexpanded)),
        ("expanded", expandable(Expandable::Expanded)),
        ("scantokens", expandable(Expandable::ScanTokens)),
        ("forcsvlist", expandable(Expandable::ForEachItem)), ("pdfstrcmp", expandable(Expandable::StringCompare)),
        ("jobname", expandable(Expandable::JobName)),
        ("endinput", expandable(Expandable::EndInput)),
        ("lvec@unknown", expandable(Expandable::Unknown)),
        ("global", assignment(Assignment::Global)),
        ("long", assignment(Assignment::Long)),
        ("protected", assignment(Assignment::Protected)),
        ("outer", assignment(Assignment::Outer)),
        ("def", def(false, false)),
        ("gdef", def(true, false)),
        ("edef", def(false, true)),
        ("xdef", def(true, true)),
        ("let", assignment(Assignment::Let)),
        ("futurelet", assignment(Assignment::FutureLet)),
        ("chardef", assignment(Assignment::CharDef)),
        ("mathchardef", assignment(Assignment::MathCharDef)),
        ("newcount", assignment(Assignment::Allocate(Count))),
        ("newtoks", assignment(Assignment::Allocate(Tokens))),
        ("newdimen", assignment(Assignment::Allocate(Length))),
        ("countdef", assignment(Assignment::RegisterDef(Count))),
        ("toksdef", assignment(Assignment::RegisterDef(Tokens))),
        ("count", assignment(Assignment::Numbered(Count))),
        ("toks", assignment(Assignment::Numbered(Tokens))),
        ("dimen", assignment(Assignment::Numbered(Length))),
        ("catcode", assignment(Assignment::Code(CodeTable::Category))),
        ("mathcode", assignment(Assignment::Code(CodeTable::Math))),
        ("lccode", assignment(Assignment::Code(CodeTable::Lowercase))),
        ("uccode", assignment(Assignment::Code(CodeTable::Uppercase))),
        ("advance", assignment(Assignment::Advance)),
        ("multiply", assignment(Assignment::Multiply)),
        ("divide", assignment(Assignment::Divide)),
        ("newcommand", definer(Definer::Command(Refuse))),
        ("renewcommand", definer(Definer::Command(Replace))),
        ("providecommand", definer(Definer::Command(Keep))),
        ("DeclareRobustCommand", definer(Definer::Robust(Replace))),
        ("newrobustcmd", definer(Definer::Protected(Refuse))),
        ("renewrobustcmd", definer(Definer::Protected(Replace))),
        ("providerobustcmd", definer(Definer::Protected(Keep))),
        ("newenvironment", definer(Definer::Environment(Refuse))),
        ("renewenvironment", definer(Definer::Environment(Replace))),
        ("provideenvironment", definer(Definer::Environment(Keep))),
        ("NewDocumentCommand", command(Refuse)),
        ("RenewDocumentCommand", command(Replace)),
        ("ProvideDocumentCommand", command(Keep)),
        ("DeclareDocumentCommand", command(Replace)),
        ("NewExpandableDocumentCommand", expanding(Refuse)),
        ("RenewExpandableDocumentCommand", expanding(Replace)),
        ("ProvideExpandableDocumentCommand", expanding(Keep)),
        ("DeclareExpandableDocumentCommand", expanding(Replace)),
        ("NewDocumentEnvironment", definer(Definer::DocumentEnvironment(Refuse))),
        ("RenewDocumentEnvironment", definer(Definer::DocumentEnvironment(Replace))),
        ("ProvideDocumentEnvironment", definer(Definer::DocumentEnvironment(Keep))),
        ("DeclareDocumentEnvironment", definer(Definer::DocumentEnvironment(Replace))),
        ("DeclareCommandCopy", definer(Definer::Copy)),
        ("DeclareMathSymbol", definer(Definer::Symbol)),
        ("lvec@alphabet", definer(Definer::Alphabet)),
        ("patchcmd", definer(Definer::Patch)),
        ("pretocmd", definer(Definer::Prepend)),
        ("apptocmd", definer(Definer::Append)),
        ("lvec@forget", definer(Definer::Forget)),
        ("lvec@volatile", definer(Definer::ForgetForGood)),
        ("undef", definer(Definer::Undefine)),
        ("input", file(FileCommand::Input)),
        ("include", file(FileCommand::Include)),
        ("includeonly", file(FileCommand::IncludeOnly)),
        ("lvec@import", file(FileCommand::Import)),
        ("lvec@subimport", file(FileCommand::SubImport)),
        ("subfile", file(FileCommand::Subfile)),
        ("usepackage", file(FileCommand::Package)),
        ("documentclass", file(FileCommand::Class)),
        ("LoadClass", file(FileCommand::LoadClass)),
        ("lvec@passoptions", file(FileCommand::PassOptions)),
        ("ProcessOptions", file(FileCommand::ProcessOptions)),
        ("relax", Primitive::Relax),
        ("endcsname", Primitive::EndCsName),
        ("numexpr", Primitive::NumExpr),
        ("begingroup", Primitive::BeginGroup),
        ("endgroup", Primitive::EndGroup),
        ("aftergroup", Primitive::AfterGroup),
        ("afterassignment", Primitive::AfterAssignment),
        ("lowercase", Primitive::ChangeCase(CodeTable::Lowercase)),
        ("uppercase", Primitive::ChangeCase(CodeTable::Uppercase)),
        ("char", Primitive::Char),
        ("mathchar", Primitive::MathChar),
        ("ignorespaces", Primitive::IgnoreSpaces),
        ("begin", Primitive::Begin),
        ("end", Primitive::End),
        ("lvec@enter", Primitive::EnterEnvironment),
        ("lvec@exit", Primitive::LeaveEnvironment),
        ("lvec@ungrouped", Primitive::Ungrouped),
        ("AddToHook", Primitive::AddToHook),
        ("@ifnextchar", Primitive::IfNextChar),
        ("ifthenelse", Primitive::IfThenElse),
        ("verb", Primitive::Verb),
        ("url", Primitive::Url),
        ("verbatim@", Primitive::Verbatim),
        ("lvec@likelyverbatim", Primitive::LikelyVerbatim),
    ]
}
