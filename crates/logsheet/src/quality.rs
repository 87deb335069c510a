//! Quality columns, and what their codes mean.

use crate::number::{self, Mark};
use crate::row::Cell;
use crate::words;

/// What a quality column's header says of its codes. Where a file has several, the first kind here is believed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scheme {
    /// 192 to 219 are good.
    Opc,
    /// 1 is good.
    Validity,
    /// As OPC, and 1 and 100 are good too.
    Quality,
    /// 0 is good as a rule, but some loggers mean the opposite.
    Status,
    /// 0 is good.
    Fault,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Good,
    Bad,
    /// A status of 0 or 1, which the rest of the file has to explain.
    Bit(bool),
    /// A word that is known as neither good nor bad.
    Unknown,
}

/// OPC's 192 to 219. A historian adds bits above them for a raw, interpolated or calculated value, and for a lost one.
pub(crate) fn is_opc_good(code: f64) -> bool {
    const HARMLESS: u32 = 0x010f_00ff;
    let bits = code as u32;
    f64::from(bits) == code && bits & !HARMLESS == 0 && (192..220).contains(&(bits & 0xff))
}

/// Whether a cell shows its column to be one of qualities, whatever the header. `Bad` may stand in any tag's column.
pub(crate) fn is_good_word(cell: Cell) -> bool {
    cell.name()
        .map(words::key)
        .is_some_and(|key| key.starts_with("good") || words::rank("valid baik gut", &key).is_some())
}

impl Scheme {
    pub(crate) fn of(header: &str) -> Option<Scheme> {
        const SCHEMES: [(Scheme, &str); 5] = [
            (Scheme::Opc, "opcquality qualitydetail"),
            (Scheme::Validity, "validity valid isvalid good isgood valide gültig válido"),
            (
                Scheme::Quality,
                "quality qual q qc qualitycode dataquality kualitas qualität qualité calidad qualidade qualità kwaliteit качество 品质 品質 质量码",
            ),
            (Scheme::Status, "status sts statuscode state flag flags qualityflag"),
            (Scheme::Fault, "questionable invalid bad isbad error fault"),
        ];
        let key = words::key(header);
        // `Q1` is a tag.
        let numbered = key == "q" && header.len() > 1;
        SCHEMES.iter().find(|(_, list)| !numbered && words::rank(list, &key).is_some()).map(|(scheme, _)| *scheme)
    }

    pub(crate) fn judge(self, cell: Cell) -> Verdict {
        match cell {
            Cell::Empty => Verdict::Good,
            Cell::Number(code) | Cell::Measured(code, _) | Cell::Number1904(code) | Cell::Serial(code) => {
                self.code(code)
            }
            Cell::Share(share) => self.code(share * 100.0),
            Cell::Text("Good" | "GOOD" | "good" | "OK") => Verdict::Good,
            Cell::Text(text) => {
                let hex = text.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
                let code = hex.map(f64::from).or_else(|| Some(number::parse(text)?.with(Mark::Point)));
                code.map_or_else(|| self.word(text), |code| self.code(code))
            }
        }
    }

    fn code(self, code: f64) -> Verdict {
        let opc = is_opc_good(code);
        let good = match self {
            Scheme::Status if code == 0.0 || code == 1.0 => return Verdict::Bit(code == 1.0),
            Scheme::Opc | Scheme::Status => opc,
            Scheme::Validity => opc || code == 1.0,
            Scheme::Quality => opc || code == 1.0 || code == 100.0,
            Scheme::Fault => code == 0.0,
        };
        if good { Verdict::Good } else { Verdict::Bad }
    }

    fn word(self, text: &str) -> Verdict {
        const BAD: [&str; 12] = [
            "bad",
            "uncertain",
            "invalid",
            "fail",
            "fault",
            "err",
            "question",
            "suspect",
            "timeout",
            "stale",
            "buruk",
            "rusak",
        ];
        let key = words::key(text);
        let among = |list| words::rank(list, &key).is_some();
        if among("true yes y t ya") || among("false no n f tidak") {
            let yes = among("true yes y t ya");
            if yes == (self == Scheme::Fault) { Verdict::Bad } else { Verdict::Good }
        } else if key.starts_with("good") || among("g ok valid normal baik gut noerror none") {
            Verdict::Good
        } else if BAD.iter().any(|word| key.contains(word)) || key.starts_with("no") && key.len() > 2 || among("b u") {
            Verdict::Bad
        } else {
            Verdict::Unknown
        }
    }
}
