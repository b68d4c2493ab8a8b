//! Text and outlines in SVG's syntax.

use std::fmt::Write;

use crate::edge::{Edge, edges};
use crate::model::Ring;

/// Makes text safe as element content and inside quoted attributes.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&apos;"),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// The `d` attribute of a path through `rings`, in their own coordinates: the caller flips y.
pub fn path_data<'ring>(rings: impl IntoIterator<Item = &'ring Ring>) -> String {
    let mut data = String::new();
    for ring in rings {
        let Some(first) = ring.first() else { continue };
        let _ = write!(data, "M{} {}", first.x, first.y);
        // Arcs go in quadrants, because the end points of a half or nearly full circle fix its centre poorly.
        for Edge { end, arc, .. } in edges(ring) {
            let _ = match arc {
                Some(arc) => {
                    write!(data, "A{0} {0} 0 0 {1} {2} {3}", arc.radius, u8::from(arc.sweep > 0.0), end.x, end.y)
                }
                None => write!(data, "L{} {}", end.x, end.y),
            };
        }
        data.push('Z');
    }
    data
}
