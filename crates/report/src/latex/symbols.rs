//! The commands for characters. In each table an entry is a character, followed by its command.

use std::collections::HashMap;
use std::sync::LazyLock;

pub(super) type Table = LazyLock<HashMap<char, &'static str>>;

fn table(entries: &'static str) -> HashMap<char, &'static str> {
    let entry = |text: &'static str| {
        let mut chars = text.chars();
        Some((chars.next()?, chars.as_str()))
    };
    entries.split_whitespace().filter_map(entry).collect()
}

/// For math mode, in LaTeX itself.
pub(super) static MATH: Table = LazyLock::new(|| {
    table(
        r"~\sim ∼\sim <{<} >{>} |{|} $\$ −{-} ′{'} ″{''} ∶{:} ∷{::} ≔{:=} ⩴{::=} ∕{/}
        ∪\cup ∩\cap ⊔\sqcup ⊓\sqcap ⊎\uplus ⊙\odot ⊕\oplus ⊗\otimes ⊖\ominus ⊘\oslash ∧\wedge ∨\vee
        ×\times ✗\times ⨯\times ÷\div ±\pm ∓\mp ·\cdot ⋅\cdot ∘\circ ◦\circ •\bullet ∙\bullet
        ⋆\star ∗\ast ⋄\diamond ▷\triangleright ◁\triangleleft ⊳\triangleright ⊲\triangleleft
        ▹\triangleright ◃\triangleleft △\bigtriangleup ▽\bigtriangledown ○\bigcirc ◯\bigcirc
        ∖\setminus ≀\wr ⨿\amalg †\dagger ‡\ddagger ⋈\bowtie ⨝\bowtie ⧺{+\!\!+} ⨟{;} ⨾{;}
        ⋃\bigcup ⋂\bigcap ⨆\bigsqcup ⨄\biguplus ⋀\bigwedge ⋁\bigvee ⨁\bigoplus ⨂\bigotimes
        ⨀\bigodot ∑\sum ∏\prod ∐\coprod ∫\int
        ⧀\preceq ≤\leq ≥\geq ≠\neq ≈\approx ≡\equiv ≃\simeq ≅\cong ≍\asymp ≐\doteq ∝\propto
        ≺\prec ≻\succ ⪯\preceq ⪰\succeq ≪\ll ≫\gg ⊑\sqsubseteq ⊒\sqsupseteq ⊂\subset ⊃\supset
        ⊆\subseteq ⊇\supseteq ∈\in ∋\ni ∉\notin ⊢\vdash ⊣\dashv ⊨\models ⊧\models ∣\mid ∥\parallel
        ⟂\perp ⌣\smile ⌢\frown
        ⌈\lceil ⌉\rceil ⌊\lfloor ⌋\rfloor ⟨\langle ⟩\rangle 〈\langle 〉\rangle ‖\|
        ⟦{[\![} ⟧{]\!]} 〚{[\![} 〛{]\!]} ⟪\langle\!\langle ⟫\rangle\!\rangle ⦃\{\!| ⦄|\!\}
        ⦇(\!| ⦈|\!) ⦅(\!( ⦆)\!)
        →\rightarrow ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow
        ⟶\longrightarrow ⟵\longleftarrow ⟷\longleftrightarrow ⟹\Longrightarrow ⟸\Longleftarrow
        ⟺\Longleftrightarrow ↦\mapsto ⟼\longmapsto ↪\hookrightarrow ↩\hookleftarrow
        ⇀\rightharpoonup ↼\leftharpoonup ⇌\rightleftharpoons ↑\uparrow ↓\downarrow ↕\updownarrow
        ⇑\Uparrow ⇓\Downarrow ↗\nearrow ↘\searrow ↙\swarrow ↖\nwarrow
        ⊤\top ⊥\bot ∅\emptyset ∞\infty ∀\forall ∃\exists ¬\neg ∂\partial ∇\nabla √\surd ℓ\ell
        ℘\wp ℵ\aleph ℏ\hbar ℜ\Re ℑ\Im ♭\flat ♮\natural ♯\sharp ♠\spadesuit ♣\clubsuit
        ♡\heartsuit ♢\diamondsuit …\ldots ⋯\cdots ⋮\vdots ⋱\ddots °{}^\circ ∆\Delta
        α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
        κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi ο{o} π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau
        υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi
        Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z}
        Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P}
        Τ\mathrm{T} Χ\mathrm{X}",
    )
});

/// For math mode, with the package amssymb.
pub(super) static AMSSYMB: Table = LazyLock::new(|| {
    table(
        r"⊏\sqsubset ⊐\sqsupset ≼\preccurlyeq ≽\succcurlyeq ≲\lesssim ≳\gtrsim ⩽\leqslant ⩾\geqslant
        ⊊\subsetneq ⊋\supsetneq ⋖\lessdot ⋗\gtrdot ≜\triangleq ≊\approxeq ⊩\Vdash ⊴\trianglelefteq
        ⊵\trianglerighteq ⋉\ltimes ⋊\rtimes ⊞\boxplus ⊟\boxminus ⊠\boxtimes ⊡\boxdot ⊛\circledast
        ⊚\circledcirc ⊝\circleddash ∔\dotplus ⋒\Cap ⋓\Cup ⋎\curlyvee ⋏\curlywedge ⊻\veebar
        ⊼\barwedge ⊸\multimap ⇝\rightsquigarrow ↝\rightsquigarrow ↠\twoheadrightarrow
        ↣\rightarrowtail ⇉\rightrightarrows ⇄\rightleftarrows ⇛\Rrightarrow ↾\upharpoonright
        □\square ◻\square ■\blacksquare ∎\blacksquare ◇\lozenge ◊\lozenge ⧫\blacklozenge
        ◆\blacklozenge ▶\blacktriangleright ▸\blacktriangleright ◀\blacktriangleleft
        ◂\blacktriangleleft ★\bigstar ⌜\ulcorner ⌝\urcorner ⌞\llcorner ⌟\lrcorner ∁\complement
        ∄\nexists ∤\nmid ∴\therefore ∵\because ⌀\varnothing ϰ\varkappa",
    )
});

/// For text, in any font encoding.
pub(super) static TEXT: Table = LazyLock::new(|| {
    table(
        r"ß\ss ø\o Ø\O æ\ae Æ\AE œ\oe Œ\OE ł\l Ł\L ı\i ȷ\j –\textendash —\textemdash ‘\textquoteleft
        ’\textquoteright “\textquotedblleft ”\textquotedblright ¡\textexclamdown ¿\textquestiondown
        §\S ¶\P ©\copyright £\pounds ✓\checkmark ‐- ‑- ʼ\textquoteright",
    )
});

/// For text, but missing from the default font encoding.
pub(super) static T1: Table = LazyLock::new(|| {
    table(
        r"ð\dh Ð\DH þ\th Þ\TH đ\dj Đ\DJ ŋ\ng Ŋ\NG «\guillemotleft »\guillemotright ‹\guilsinglleft
        ›\guilsinglright „\quotedblbase ‚\quotesinglbase",
    )
});

/// Combining marks on letters.
pub(super) static TEXT_ACCENTS: Table = LazyLock::new(|| {
    table(
        "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{305}= \u{306}u \u{307}. \u{308}\" \u{30A}r
        \u{30B}H \u{30C}v \u{323}d \u{326}textcommabelow \u{327}c \u{328}k \u{331}b",
    )
});

/// Combining marks on symbols.
pub(super) static MATH_ACCENTS: Table = LazyLock::new(|| {
    table(
        "\u{300}grave \u{301}acute \u{302}hat \u{303}tilde \u{304}bar \u{305}overline \u{306}breve
        \u{307}dot \u{308}ddot \u{30C}check \u{338}not \u{20D7}vec",
    )
});
