//! The command line without the feature `cli`: `lvec check` with all its flags, and no crate to read them.

use crate::check::{self, Allowed, Check};
use crate::terminal::{self, Failure};
use lvec::Limits;
use std::ffi::OsString;

const USAGE: &str = "\
Usage: lvec check [--json] [--full] [--against SOURCE] [--with SOURCE] FILE…
Circuits: --exact-angles, --approximate, --exact-phase, --layout I[:O]
Limits: --max-file-size N, --max-depth N, --max-number-bits N, --max-work N, --max-qubits N

This is the checker alone. The other commands come with the features `cli` and `builder`.
";

fn number<N: std::str::FromStr>(flag: &str, value: OsString) -> Result<N, Failure> {
    value
        .to_str()
        .and_then(|text| text.parse().ok())
        .ok_or_else(|| Failure::Usage(format!("{flag} takes a whole number")))
}

fn statuses(value: OsString) -> Result<Vec<Allowed>, Failure> {
    let status = |word: &str| match word {
        "open" => Ok(Allowed::Open),
        "unread" => Ok(Allowed::Unread),
        "hypotheses" => Ok(Allowed::Hypotheses),
        _ => Err(Failure::Usage(
            "--allow takes open, unread or hypotheses".to_owned(),
        )),
    };
    value.to_string_lossy().split(',').map(status).collect()
}

pub fn run() -> Result<u8, Failure> {
    let mut arguments = Check::default();
    let mut limits = Limits::default();
    let mut words = std::env::args_os().skip(1);
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let (flag, joined) = text
            .split_once('=')
            .map_or((&*text, None), |(flag, value)| (flag, Some(value.into())));
        let value = || {
            joined
                .or_else(|| words.next())
                .ok_or_else(|| Failure::Usage(format!("{flag} needs a value")))
        };
        match flag {
            "-h" | "--help" => return terminal::print(USAGE).map(|()| 0),
            "-V" | "--version" => {
                return terminal::print(concat!("lvec ", env!("CARGO_PKG_VERSION"), "\n"))
                    .map(|()| 0);
            }
            "--json" => arguments.json = true,
            "--full" => arguments.full = true,
            "--against" => arguments.against.push(value()?.into()),
            "--exact-phase" => arguments.exact_phase = true,
            "--layout" => {
                arguments.layout =
                    Some(check::layout(&value()?.to_string_lossy()).map_err(Failure::Usage)?)
            }
            "--exact-angles" => arguments.angles.exact_angles = true,
            "--approximate" => arguments.angles.approximate = true,
            "--with" => arguments.with.push(value()?.into()),
            "--rules" => arguments.rules.push(value()?.into()),
            "--system" => arguments.system = Some(value()?.to_string_lossy().into_owned()),
            "--documents" => arguments.documents = true,
            "--allow" => arguments.allow.extend(statuses(value()?)?),
            "--strict" => arguments.strict = true,
            "--claim" => arguments.claim = Some(value()?.to_string_lossy().into_owned()),
            "--line" => arguments.line = Some(number(flag, value()?)?),
            "--max-file-size" => limits.file_size = number(flag, value()?)?,
            "--max-depth" => limits.depth = number(flag, value()?)?,
            "--max-number-bits" => limits.number_bits = number(flag, value()?)?,
            "--max-work" => limits.work = Some(number(flag, value()?)?),
            "--max-qubits" => [limits.qubits, limits.tree_qubits] = [number(flag, value()?)?; 2],
            "--" => arguments.files.extend(words.by_ref().map(Into::into)),
            _ if flag.starts_with('-') && flag != "-" => {
                return Err(Failure::Usage(format!("unknown flag {flag}; see --help")));
            }
            _ => arguments.files.push(word.into()),
        }
    }
    if arguments.files.len() < 2 || arguments.files.remove(0).as_os_str() != "check" {
        terminal::complain(USAGE.trim_end());
        return Ok(2);
    }
    check::run(&arguments, &limits)
}
