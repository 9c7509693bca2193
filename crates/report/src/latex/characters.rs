//! Any text as ASCII that pdflatex prints as it is.

use super::symbols::{AMSSYMB, MATH, MATH_ACCENTS, T1, TEXT, TEXT_ACCENTS};
use eacheck_algebra::printable;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// How a code point begins. Users' text cannot make this, since its backslashes are escaped.
const CODE_POINT: &str = "\\mbox{[U+";
/// Accents nest, and TeX allows only so many groups.
const MARKS: usize = 3;

/// A character that has no command shows as its code point.
pub(super) fn escaped(text: &str) -> String {
    let text = printable(text);
    let (mut chars, mut latex) = (text.chars().peekable(), String::new());
    while let Some(base) = chars.next() {
        let marks = chars.peeking_take_while(|&mark| is_combining_mark(mark));
        let cluster = std::iter::once(base).chain(marks).collect_vec();
        let written = whole(&cluster).unwrap_or_else(|| cluster.into_iter().map(alone).collect());
        if latex.ends_with('-') && written.starts_with('-') {
            latex += "{}";
        }
        latex += &written;
    }
    latex
}

/// The characters that a LaTeX fragment shows as code points.
pub fn missing_from_latex(fragment: &str) -> Vec<char> {
    let character =
        |rest: &str| char::from_u32(u32::from_str_radix(rest.split_once(']')?.0, 16).ok()?);
    fragment.split(CODE_POINT).skip(1).filter_map(character).unique().collect()
}

pub(super) fn needs_amssymb(fragment: &str) -> bool {
    let words = fragment.split('\\').skip(1);
    let commands = words.filter_map(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
    commands.unique().any(|command| {
        ["mathbb", "mathfrak"].contains(&command)
            || AMSSYMB.values().any(|symbol| symbol.strip_prefix('\\') == Some(command))
    })
}

fn alone(c: char) -> String {
    whole(&[c]).unwrap_or_else(|| format!("{CODE_POINT}{:04X}]}}", c as u32))
}

/// A character together with the combining marks after it.
fn whole(cluster: &[char]) -> Option<String> {
    if let [c] = cluster
        && let Some(latex) = plain(*c)
    {
        return Some(latex);
    }
    let parts = cluster.iter().copied().nfd().collect_vec();
    let (&base, marks) = parts.split_first()?;
    if marks.len() > MARKS {
        return None;
    }
    accented_letter(base, marks).or_else(|| accented_symbol(base, marks))
}

fn plain(c: char) -> Option<String> {
    if let Some(command) = math(c) {
        return Some(format!("\\ensuremath{{{command}}}"));
    }
    Some(match c {
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\^{}".into(),
        '&' | '%' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // A line break would take the first two as its options, and the last forms ligatures.
        '[' | ']' | '*' | '`' => format!("{{{c}}}"),
        '"' => "\\texttt{\"}".into(),
        _ if c.is_ascii() => c.into(),
        _ => return text(c).or_else(|| script(c)),
    })
}

fn text(c: char) -> Option<String> {
    let common = TEXT.get(&c).map(|command| format!("{command}{{}}"));
    common.or_else(|| T1.get(&c).map(|command| in_t1(command)))
}

fn in_t1(latex: &str) -> String {
    format!("{{\\fontencoding{{T1}}\\selectfont{latex}}}")
}

pub(super) fn math(c: char) -> Option<String> {
    let symbol = MATH.get(&c).or_else(|| AMSSYMB.get(&c));
    symbol.map(|command| command.to_string()).or_else(|| styled(c))
}

/// The character of which Unicode says that `c` is another form.
fn underlying(c: char) -> Option<char> {
    c.nfkd().exactly_one().ok().filter(|&other| other != c)
}

/// Subscripts and superscripts.
fn script(c: char) -> Option<String> {
    let position = match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => "sub",
        '⁰'..='ⁿ' | '¹' | '²' | '³' | 'ª' | 'º' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' => {
            "super"
        }
        _ => return None,
    };
    Some(format!("\\text{position}script{{{}}}", plain(underlying(c)?)?))
}

/// The mathematical alphabets. LaTeX has only capitals in two of them.
fn styled(c: char) -> Option<String> {
    let letter = underlying(c)?;
    let alphabet = match c {
        '𝐀'..='𝐳' | '𝟎'..='𝟗' => "bf",
        '𝐴'..='𝑧' | 'ℎ' => "it",
        '𝔄'..='𝔷' | 'ℭ' | 'ℌ' | 'ℨ' => "frak",
        '𝖠'..='𝗓' | '𝟢'..='𝟫' => "sf",
        '𝙰'..='𝚣' | '𝟶'..='𝟿' => "tt",
        '𝒜'..='𝒵' | '𝓐'..='𝓩' | 'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' => {
            "cal"
        }
        '𝔸'..='𝕐' | 'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' => "bb",
        // Italic Greek, which is what math mode sets anyway.
        '𝛢'..='𝜛' => return math(letter),
        _ => return None,
    };
    Some(format!("\\math{alphabet}{{{letter}}}"))
}

fn accented_letter(base: char, marks: &[char]) -> Option<String> {
    let is_above = |mark: &char| *mark < '\u{316}';
    let mut latex = match base {
        'i' | 'j' if marks.iter().any(is_above) => format!("\\{base}"),
        _ if base.is_ascii_alphabetic() => base.into(),
        _ if base.is_alphabetic() => TEXT.get(&base)?.to_string(),
        _ => return None,
    };
    // TeX cannot stack text accents above a letter.
    if marks.iter().filter(|mark| is_above(mark)).count() > 1 {
        return None;
    }
    // One below takes an accented letter as it is, so it goes on last.
    for mark in marks.iter().sorted_by_key(|mark| !is_above(mark)) {
        latex = format!("\\{}{{{latex}}}", TEXT_ACCENTS.get(mark)?);
    }
    let has_ogonek = marks.contains(&'\u{328}');
    Some(if has_ogonek { in_t1(&latex) } else { latex })
}

fn accented_symbol(base: char, marks: &[char]) -> Option<String> {
    let mut latex = match base {
        _ if base.is_ascii_alphanumeric() => format!("\\mathrm{{{base}}}"),
        '=' | '+' => base.into(),
        _ => math(base)?,
    };
    for mark in marks {
        latex = match *MATH_ACCENTS.get(mark)? {
            // In braces a relation would be spaced away from its stroke.
            "not" => format!("\\not {latex}"),
            accent => format!("\\{accent}{{{latex}}}"),
        };
    }
    Some(format!("\\ensuremath{{{latex}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_and_ligatures_stay_text() {
        assert_eq!(escaped(r"\end{x} 5% a--b"), r"\textbackslash{}end\{x\} 5\% a-{}-b");
    }

    #[test]
    fn an_accent_is_the_same_composed_or_not() {
        assert_eq!([escaped("é"), escaped("e\u{301}")], [r"\'{e}"; 2]);
    }

    #[test]
    fn only_a_character_without_a_command_is_reported_missing() {
        assert_eq!(missing_from_latex(&escaped(r"Ж ρ₁ \mbox{[U+0041]}")), ['Ж']);
        assert!(needs_amssymb(&escaped("ℕ")) && !needs_amssymb(&escaped(r"⊔ \mathbb")));
    }
}
