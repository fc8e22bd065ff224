//! What came of checking one file or folder.

use lvec::Checked;

pub enum Outcome {
    Certificate(Checked),
    #[cfg(feature = "builder")]
    Derivations(lvec::Judged),
    #[cfg(feature = "builder")]
    Documents(lvec::JudgedFolder),
}

#[cfg(all(feature = "cli", feature = "builder"))]
impl Outcome {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Certificate(_) => 0,
            Self::Derivations(judged) => judged.exit_code(),
            Self::Documents(all) => all.exit_code(),
        }
    }
}
