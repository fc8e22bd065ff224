#![no_main]

#[allow(dead_code)]
mod common;

const TREES: &str = r"\usepackage{proof}
\[ \infer[1]{A \land B \to \exists x\, P(x)}{\infer{\exists x\, P(x)}{[A \land B]^1 & P(c)}} \]
\[ \infer{\Box p, q \vdash p \otimes q}{\infer{p \vdash p}{} & \infer{q \vdash q}{}} \]
\[ \infer{\vdash \lambda x. \mathsf{succ}\ x : N \to N}{\infer{x : N \vdash \mathsf{succ}\ x : N}{x : N \vdash x : N}} \]
\[ \infer{\langle 1 + y, [y \mapsto 2] \rangle \Downarrow 3}{\infer{\langle y, [y \mapsto 2] \rangle \Downarrow 2}{} & 1 < 2} \]";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = lvec::CheckOptions::default();
    options.limits = common::limits();
    options.rules = vec![lvec::Input::new("fuzz.rules", text)];
    options.system = Some("given".to_owned());
    let trees = lvec::Input::new("trees.tex", TREES);
    if let Some(judged) = common::succeeds(lvec::check_derivations(&trees, &options)) {
        common::is_coherent(&judged);
    }
});
