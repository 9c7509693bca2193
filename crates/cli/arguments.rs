//! The command line.

use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use eacheck::Language;
use eacheck_algebra::{Setting, limit};
use eacheck_check::Sampling;
use eacheck_report::Format;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  eacheck multiset                           check a bundled algebra
  eacheck new mine.toml                      start one of your own
  eacheck mine.toml --require lift           fail unless lift coercions are safe
  eacheck table --format latex               the paper's Table 2
  eacheck test algebras                      compare verdicts with [expect]
  eacheck ask set '{Exc} ∪ {Exc} ~ {Exc}'    one equivalence, with its derivation
  eacheck repair set --for lift              what to change
  eacheck conform set -- ./adapter           test a compiler against its algebra

Exit codes: 0 yes, 1 no, 2 bad input or usage, 3 unknown.";

/// Checks the safety conditions of effect algebras for algebraic effect handlers.
#[derive(Parser)]
#[command(name = "eacheck", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub check: Check,
}

#[derive(Subcommand)]
pub enum Command {
    /// Decide the laws, conditions and settings of algebras (the default)
    #[command(
        after_help = "Example:\n  eacheck check mine.toml --size 6 --require lift,erasure --save-programs stuck"
    )]
    Check(Check),
    /// Compare algebras side by side; with no path, the paper's Table 2
    #[command(
        after_help = "Example:\n  eacheck table mine.toml multiset koka --conditions --format markdown"
    )]
    Table(Table),
    /// Compare verdicts with each file's [expect]
    #[command(after_help = "Examples:\n  eacheck test mine.toml --bless\n  eacheck test algebras")]
    Test(Test),
    /// Type-check and run a program
    #[command(after_help = "Example:\n  eacheck run stuck.ea --algebra set --erased --trace")]
    Run(Run),
    /// Translate a program from the core of Eff, Links or Koka into the paper's calculus
    #[command(after_help = "Example:\n  eacheck translate state.eff --output state.ea")]
    Translate(Translate),
    /// Ask whether `a ~ b` (equivalent) or `a <= b` (subeffect)
    #[command(
        after_help = "Example:\n  eacheck ask scoped-row '<Exc | <>> <= <Choice | <Exc | r>>'"
    )]
    Ask(Ask),
    /// Print questions with their answers as JSON Lines, to test a compiler with
    #[command(after_help = "Example:\n  eacheck cases scoped-row --count 500 > cases.jsonl")]
    Cases(Cases),
    /// Test how a compiler compares effects, with the algebra as its specification
    #[command(
        after_help = "The command reads one case a line, as `eacheck cases` prints them but without the answer. It \
            writes one line for each: yes, no or skip.\n\nExample:\n  eacheck conform set -- python3 adapter.py"
    )]
    Conform(Conform),
    /// Re-check the evidence in a JSON report, without the e-graph
    #[command(
        after_help = "Example:\n  eacheck set --format json --output set.json && eacheck verify set.json"
    )]
    Verify(Verify),
    /// Propose the smallest changes of rules that make a setting safe
    #[command(
        after_help = "Example:\n  eacheck repair mine.toml --for erasure --output mended.toml"
    )]
    Repair(Repair),
    /// Write a commented starting file; it never overwrites one
    New {
        /// Where to write it
        #[arg(default_value = "algebra.toml")]
        file: PathBuf,
        /// Start from this bundled algebra
        #[arg(long, value_name = "NAME")]
        from: Option<String>,
    },
    /// List the bundled algebras
    List,
    /// Print shell completions
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Check {
    /// Files, folders, bundled names, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Settings that must be safe, beside core and those in the file: lift, erasure, lift-erasure
    #[arg(long, value_name = "SETTING,…", value_delimiter = ',', value_parser = setting)]
    pub require: Vec<Setting>,
    /// Also show proofs, models, and the typing and trace of each stuck program
    #[arg(short, long)]
    pub verbose: bool,
    /// Save the stuck programs in this folder
    #[arg(long, value_name = "DIR")]
    pub save_programs: Option<PathBuf>,
    /// Run again whenever an input is saved, and say what changed
    #[arg(long)]
    pub watch: bool,
    /// The format of the result [default: by the ending of --output, or else text]
    #[arg(long, ignore_case = true, value_parser = documents())]
    format: Option<Document>,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub extent: Extent,
}

/// What `check` writes.
#[derive(Clone, Copy, PartialEq)]
pub enum Document {
    Report(Format),
    Coq,
}

#[derive(Args)]
pub struct Table {
    /// Files, folders, bundled names, or - for standard input
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// A column for each condition and setting; with no path, for all eight of the paper's algebras
    #[arg(long)]
    pub conditions: bool,
    /// The format of the result [default: by the ending of --output, or else text]
    #[arg(long, ignore_case = true, value_parser = formats(&FORMATS.map(|format| format.0)))]
    format: Option<Format>,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub extent: Extent,
}

#[derive(Args)]
pub struct Test {
    /// Files, folders, bundled names, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Write today's verdicts into [expect], keeping comments and layout
    #[arg(long)]
    pub bless: bool,
    /// Run again whenever an input is saved, and say what changed
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub extent: Extent,
}

#[derive(Args)]
pub struct ProgramFile {
    /// A program, or - for standard input
    #[arg(value_name = "PROGRAM")]
    pub path: PathBuf,
    /// The core calculus that it is written in [default: by its ending]
    #[arg(long, value_name = "LANGUAGE", ignore_case = true, value_parser = languages())]
    from: Option<Language>,
}

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    pub program: ProgramFile,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: ProgramFile,
    /// The algebra to type it under: a file or a bundled name [default: that of its language]
    #[arg(short, long, value_name = "PATH")]
    pub algebra: Option<PathBuf>,
    /// Find handlers by label name alone
    #[arg(long)]
    pub erased: bool,
    /// Make handlers shallow
    #[arg(long)]
    pub shallow: bool,
    /// Print each reduction with the name of its rule
    #[arg(long)]
    pub trace: bool,
    /// Print the typing derivation with the algebra facts it uses
    #[arg(long)]
    pub derivation: bool,
    /// Give up after this many steps of the machine [default: 50000000 times the effort]
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,
    /// The format of the result
    #[arg(long, default_value = "text", ignore_case = true, value_parser = formats(&["text", "json", "markdown", "latex"]))]
    pub format: Format,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Run again whenever an input is saved, and say what changed
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub sequential: Sequential,
}

#[derive(Args)]
pub struct Ask {
    /// A file, a bundled name, or - for standard input
    pub path: PathBuf,
    /// `a ~ b` or `a <= b`, in the algebra's notation. Single letters are variables of the language
    #[arg(allow_hyphen_values = true, required_unless_present = "batch")]
    pub question: Option<String>,
    /// Read one question a line from standard input, and answer each with one line of JSON
    #[arg(long, conflicts_with = "question")]
    pub batch: bool,
    #[command(flatten)]
    pub format: PlainFormat,
    #[command(flatten)]
    pub sequential: Sequential,
}

#[derive(Args)]
pub struct Cases {
    /// A file, a bundled name, or - for standard input
    pub path: PathBuf,
    /// The largest size of each side, instead of the bound in the file
    #[arg(long, value_name = "N", value_parser = size)]
    pub size: Option<usize>,
    /// How many cases there are
    #[arg(long, value_name = "N", default_value_t = Sampling::DEFAULT.count, value_parser = RangedU64ValueParser::<usize>::new().range(1..=Sampling::MOST as u64))]
    pub count: usize,
    /// Another number gives other near misses
    #[arg(long, value_name = "N", default_value_t = Sampling::DEFAULT.seed)]
    pub seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs())]
    pub jobs: Option<usize>,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
pub struct Conform {
    #[command(flatten)]
    pub cases: Cases,
    /// How long the command may take for one answer, and at most half of --timeout
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub answer_timeout: Duration,
    #[command(flatten)]
    pub format: PlainFormat,
    /// The program that answers, and its arguments. It is started once, without a shell
    #[arg(last = true, required = true, value_name = "COMMAND")]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub struct Verify {
    /// The output of `eacheck check --format json`, or - for standard input
    #[arg(required = true, value_name = "REPORT.json")]
    pub reports: Vec<PathBuf>,
    #[command(flatten)]
    pub format: PlainFormat,
}

#[derive(Args)]
pub struct Repair {
    /// A file, a bundled name, or - for standard input
    pub path: PathBuf,
    /// The setting to make safe: core, lift, erasure or lift-erasure
    #[arg(long = "for", value_name = "SETTING", value_parser = setting)]
    pub setting: Setting,
    /// Write the best repair as a complete algebra file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub format: PlainFormat,
    #[command(flatten)]
    pub extent: Extent,
}

#[derive(Args)]
pub struct PlainFormat {
    /// The format of the result
    #[arg(long, default_value = "text", ignore_case = true, value_parser = formats(&["text", "json"]))]
    pub format: Format,
}

#[derive(Args)]
pub struct Extent {
    /// The size bound, instead of the one in the file
    #[arg(long, value_name = "N", value_parser = size)]
    pub size: Option<usize>,
    /// Give bounded verdicts only, with no proofs for every size
    #[arg(long)]
    pub no_prove: bool,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs())]
    pub jobs: Option<usize>,
    #[command(flatten)]
    pub resources: Resources,
}

// For work that cannot be shared among threads. Scripts may still pass `--jobs`.
#[derive(Args)]
pub struct Sequential {
    #[arg(short, long, hide = true, value_name = "N", value_parser = jobs())]
    pub jobs: Option<usize>,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
pub struct Resources {
    /// Multiply every budget by this, where an answer is unknown. Each file has budgets of its own
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    pub effort: usize,
    /// Stop the whole run after this long, however many files it has, and report what was finished
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    pub timeout: Duration,
    /// Stop the whole run at this much memory, such as 512MiB or 2GiB
    #[arg(long, value_name = "SIZE", default_value = "4GiB")]
    pub max_memory: bytesize::ByteSize,
}

/// Each format's name, and the ending of its files.
const FORMATS: [(&str, &str, Format); 6] = [
    ("text", "txt", Format::Text),
    ("json", "json", Format::Json),
    ("markdown", "md", Format::Markdown),
    ("latex", "tex", Format::Latex),
    ("csv", "csv", Format::Csv),
    ("html", "html", Format::Html),
];

const COQ: [&str; 2] = ["coq", "v"];

fn format_named(word: &str) -> Format {
    let is_meant = |(name, ending, _): &&(&str, &str, Format)| {
        [name, ending].iter().any(|spelling| spelling.eq_ignore_ascii_case(word))
    };
    FORMATS.iter().find(is_meant).map_or(Format::Text, |format| format.2)
}

fn document_named(word: &str) -> Document {
    match COQ.iter().any(|name| name.eq_ignore_ascii_case(word)) {
        true => Document::Coq,
        false => Document::Report(format_named(word)),
    }
}

fn formats(names: &[&'static str]) -> impl TypedValueParser<Value = Format> + use<> {
    let offered = FORMATS.iter().filter(|(name, ..)| names.contains(name));
    let values = offered.map(|(name, ending, _)| PossibleValue::new(name).alias(ending));
    PossibleValuesParser::new(values).map(|word| format_named(&word))
}

fn documents() -> impl TypedValueParser<Value = Document> {
    let all = FORMATS.iter().map(|&(name, ending, _)| [name, ending]).chain([COQ]);
    let values = all.map(|[name, ending]| PossibleValue::new(name).alias(ending));
    PossibleValuesParser::new(values).map(|word| document_named(&word))
}

fn ending(output: &Option<PathBuf>) -> &str {
    output.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or_default()
}

fn languages() -> impl TypedValueParser<Value = Language> {
    let names = PossibleValuesParser::new(Language::ALL.map(Language::name));
    names.try_map(|name| Language::named(&name).ok_or("there is no such language"))
}

impl ProgramFile {
    /// `None` for the paper's own calculus.
    pub fn language(&self) -> Option<Language> {
        self.from.or_else(|| Language::named(self.path.extension()?.to_str()?))
    }
}

impl Check {
    pub fn document(&self) -> Document {
        self.format.unwrap_or(document_named(ending(&self.output)))
    }
}

impl Table {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(format_named(ending(&self.output)))
    }
}

fn setting(word: &str) -> Result<Setting, String> {
    Setting::named(word)
        .ok_or_else(|| "the settings are core, lift, erasure and lift-erasure".into())
}

fn jobs() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=256)
}

fn size(word: &str) -> Result<usize, String> {
    let size = word.parse().ok().filter(|&size| size <= limit::SIZE);
    size.ok_or_else(|| format!("a size is a whole number up to the limit of {}", limit::SIZE))
}

fn seconds(word: &str) -> Result<Duration, String> {
    let seconds = word.trim_end_matches('s').parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "give a number of seconds, like 10 or 0.5".into())
}
