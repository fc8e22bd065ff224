//! A false side condition never lets a tree pass, however it is worded and wherever it stands.

use super::statuses;
use fastrand::Rng;
use lvec::Status;

/// Each is false where `n` is 4.
const FALSE: [&str; 16] = [
    r"n \ne 4",
    "n > 4",
    r"n \le 3",
    "n = 5",
    "2n = 4",
    "|n| > 5",
    r"n \bmod 2 = 1",
    r"n \in \{1, 3\}",
    r"n \notin \{4\}",
    "0 < n < 4",
    r"n^2 < 4",
    r"n \text{ odd}",
    r"n \text{ is prime}",
    r"\mathsf{odd}(n)",
    r"\neg (n = 4)",
    r"n > 0 \land n \ne 4",
];
const TRUE: [&str; 4] = ["n = 4", "n > 0", r"n \le 4", r"n \in \{4, 5\}"];
const LEADS: [&str; 9] = [
    "",
    "if",
    "where",
    "when",
    "provided that",
    "only for",
    "as long as",
    "supposing",
    "lorsque",
];
const DENIALS: [&str; 4] = ["unless", "except when", "never if", "but not where"];
/// `#` stands for the remark.
const PLACES: [&str; 10] = [
    r"\[ \infer[{#}]{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n} \]",
    r"\[ \infer[{(#)}]{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n} \]",
    r"\[ \infer[{\textsc{F},\ #}]{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n} \]",
    r"\[ \infer{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n & #} \]",
    r"\[ \infer{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n} \quad # \]",
    r"\[ \infer{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n}\ (#) \]",
    r"\[ (#) \quad \infer{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n} \]",
    r"\[ \infer{\mathsf{f}(e) \Downarrow 1 \qquad #}{e \Downarrow n} \]",
    r"\begin{gather*} \infer{\mathsf{f}(e) \Downarrow 1}{e \Downarrow n} \\ # \end{gather*}",
    r"\[ \frac{e \Downarrow n}{\mathsf{f}(e) \Downarrow 1} \; [#] \]",
];

fn status(place: &str, lead: &str, condition: &str) -> (Status, String) {
    let remark = if lead.is_empty() {
        condition.to_owned()
    } else {
        format!(r"\text{{{lead} }} {condition}")
    };
    let rule = place.replace('#', &remark);
    let body = format!(
        r"\[ \infer{{n \Downarrow n}}{{}} \] {rule} \par Then \[ \infer{{\mathsf{{f}}(4) \Downarrow 1}}{{\infer{{4 \Downarrow 4}}{{}}}} \]"
    );
    let (status, _) = statuses(&body, None).pop().unwrap();
    (status, rule)
}

#[test]
fn a_false_condition_blocks_in_any_wording() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let (leads, conditions) = if rng.u8(..4) == 0 {
            (&DENIALS[..], &TRUE[..])
        } else {
            (&LEADS[..], &FALSE[..])
        };
        let (status, rule) = status(
            rng.choice(PLACES).unwrap(),
            rng.choice(leads).unwrap(),
            rng.choice(conditions).unwrap(),
        );
        assert_ne!(status, Status::Valid, "{rule}");
    }
}

#[test]
fn a_true_condition_in_plain_words_is_decided() {
    for place in PLACES {
        for (lead, condition) in ["", "if", "where", "provided that"].into_iter().zip(TRUE) {
            let (status, rule) = status(place, lead, condition);
            assert_eq!(status, Status::Valid, "{rule}");
        }
    }
}
