//! Makes changes to the bytes of a file. All else stays as it was, down to a stray Latin-1 byte.

use super::Change;
use crate::source::Encoding;

pub(crate) fn rewrite(bytes: &[u8], changes: &[Change]) -> Vec<u8> {
    let (encoding, mut rest) = Encoding::detect(bytes);
    let [space, carriage_return, line_feed] = b" \r\n".map(|letter| encoding.ascii(letter));
    let width = space.len();
    let mut result = bytes[..bytes.len() - rest.len()].to_vec();
    let mut line = 0;
    for change in changes {
        let mut content;
        loop {
            let units = rest
                .chunks(width)
                .take_while(|unit| *unit != carriage_return && *unit != line_feed);
            (content, rest) = rest.split_at(units.count() * width);
            if line == change.line {
                break;
            }
            let after_return = rest.strip_prefix(&carriage_return[..]).unwrap_or(rest);
            let next = after_return.strip_prefix(&line_feed[..]).unwrap_or(after_return);
            result.extend(content);
            result.extend(&rest[..rest.len() - next.len()]);
            (rest, line) = (next, line + 1);
        }
        let kept = &content[change.leading * width..content.len() - change.trailing * width];
        // With nothing between them, these two line ends would be one.
        let would_join =
            kept.is_empty() && result.ends_with(&carriage_return) && rest.starts_with(&line_feed);
        result.extend(space.repeat(change.indentation));
        result.extend(if would_join { content } else { kept });
    }
    result.extend(rest);
    result
}
