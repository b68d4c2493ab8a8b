//! The values in a parts list, as people and spreadsheets write them.

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::rotations::Rotations;

/// A whole number such as `12`, `12,00` or `1 200`; `None` for an empty cell.
pub fn whole<T: TryFrom<i64>>(cell: &str) -> Result<Option<T>> {
    let digits = cell.replace(|it: char| it.is_whitespace() || it == '\'', "").replace('−', "-").replace(',', ".");
    if digits.is_empty() {
        return Ok(None);
    }
    let is_ambiguous = digits
        .split_once('.')
        .is_some_and(|(whole, rest)| rest.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0");
    ensure!(!is_ambiguous, "{cell:?} may have decimals or a thousands separator; write it with neither");
    let number = digits.parse::<f64>().ok().filter(|number| number.fract() == 0.0);
    let number = number.with_context(|| format!("{cell:?} is not a whole number"))?;
    T::try_from(number as i64).map(Some).map_err(|_| anyhow!("{cell:?} is out of range"))
}

pub fn yes_or_no(cell: &str) -> Result<bool> {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "t" | "on" | "x" | "ja" | "wahr" | "oui" | "vrai" | "si" | "sí" | "verdadero" => {
            Ok(true)
        }
        "no" | "n" | "false" | "f" | "off" | "-" | "nein" | "falsch" | "non" | "faux" | "falso" => Ok(false),
        _ => match whole::<u8>(cell) {
            Ok(number @ (None | Some(0 | 1))) => Ok(number == Some(1)),
            _ => bail!("{cell:?} is neither yes nor no"),
        },
    }
}

/// As `--rotations`; `None` for an empty cell. Where commas do not separate the file's cells
/// (`comma_file`), one may be a decimal comma.
pub fn rotations(cell: &str, comma_file: bool) -> Result<Option<Option<Vec<f64>>>> {
    if cell.is_empty() {
        return Ok(None);
    }
    let mut text =
        cell.replace(", ", ";").replace(": ", ":").replace(['|', '/'], ";").replace(char::is_whitespace, ";");
    if text.contains(':') || (text.contains(';') && !comma_file) {
        text = text.replace(',', ".");
    } else if let [_, second] = text.split(',').collect::<Vec<_>>()[..] {
        // 0,90 is a list, but 22,5 and 90,00 are likely single angles.
        let is_list = comma_file || text.contains('.') || second.parse::<i32>().is_ok_and(|it| it != 0 && it % 15 == 0);
        ensure!(is_list, "{cell:?} may be one angle or two; use a decimal point, or a space between angles");
    }
    Ok(Some(text.parse::<Rotations>().map_err(|error| anyhow!(error))?.0))
}
