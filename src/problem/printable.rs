//! Text from users' files, made safe to show.

use unicode_normalization::UnicodeNormalization;

/// The text with nothing in it that a terminal would obey, and accents and spaces in one spelling.
pub(crate) fn printable(text: &str) -> String {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.to_owned();
    }
    let unsafe_to_show = |c: char| {
        c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.nfc()
        .map(|c| {
            if c.is_whitespace() {
                ' '
            } else if unsafe_to_show(c) {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect()
}
