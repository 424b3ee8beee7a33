//! Floats to text and back, against Rust's own conversions.
//!
//! `PRESCHEME_FLOATS` says how many random numbers to try, beside the powers of two.

use std::fs::File;

use num_bigint::BigUint;

use crate::support::{Finish, Sandbox, builds_c};

/// The shortest digits tell every float from every other, so this checks the reading too.
const PROGRAM: &str = "
(define (main)
  (receive (line eof? status) (read-line)
    (if (null-pointer? line)
        0
        (let* ((x (option-value-or (string->flonum line) +nan.0))
               (text (flonum->string x)))
          (display x) (display \" \") (display text) (newline)
          (deallocate text)
          (deallocate line)
          (main)))))";
const USUAL_COUNT: usize = 5_000;
const BATCH: usize = 100_000;

#[test]
fn compiled() {
    agrees(usize::BITS, "cc");
}

#[test]
fn compiled_with_32_bit_words() {
    if builds_c("cc -m32") {
        agrees(32, "cc -m32");
    }
}

#[test]
fn interpreted() {
    let sandbox = Sandbox::with(&[("echo.scm", PROGRAM)]);
    let mut random = fastrand::Rng::with_seed(1);
    let texts: Vec<_> = (0..300).map(|_| random_text(&mut random)).collect();
    for bits in [32, 64] {
        check(&sandbox, &format!("prescheme run --interpret --word-size {bits} echo.scm"), &texts);
    }
}

fn agrees(bits: u32, compiler: &str) {
    let sandbox = Sandbox::with(&[("echo.scm", PROGRAM)]);
    sandbox
        .output(&format!("prescheme compile --standalone --word-size {bits} echo.scm -o echo.c"));
    sandbox.output(&format!("{compiler} -O2 echo.c -o echo -lm"));
    check(&sandbox, "./echo", &edges());
    let count = std::env::var("PRESCHEME_FLOATS").map_or(USUAL_COUNT, |text| text.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(0);
    for done in (0..count).step_by(BATCH) {
        let texts: Vec<_> = (done..count).take(BATCH).map(|_| random_text(&mut random)).collect();
        check(&sandbox, "./echo", &texts);
    }
}

fn check(sandbox: &Sandbox, program: &str, texts: &[String]) {
    sandbox.write("input", texts.join("\n"));
    let output = sandbox.line(program).stdin(File::open(sandbox.path("input")).unwrap()).succeed();
    assert_eq!(output.lines().count(), texts.len());
    for (text, line) in texts.iter().zip(output.lines()) {
        let x: f64 = text.parse().unwrap();
        assert_eq!(line, format!("{} {}", spelt(x, -4..16), spelt(x, -6..21)), "for {text}");
    }
}

/// With no exponent if the first digit is in one of these places.
fn spelt(x: f64, plain: std::ops::Range<i32>) -> String {
    if x.is_infinite() {
        return format!("{x:+}.0");
    }
    // Rust's shortest digits are the fewest that read back, but may not be the number rounded.
    let shortest = format!("{x:e}");
    let fewest = shortest.bytes().take_while(|&c| c != b'e').filter(u8::is_ascii_digit);
    let mut rounded = (fewest.count() - 1..).map(|precision| format!("{x:.precision$e}"));
    let text = rounded.find(|text| text.parse() == Ok(x)).unwrap();
    let (digits, place) = text.trim_start_matches('-').split_once('e').unwrap();
    let (digits, place): (_, i32) = (digits.replace('.', ""), place.parse().unwrap());
    if !plain.contains(&place) {
        return text;
    }
    let mut text = "0".repeat(-place.min(0) as usize) + &digits;
    let point = place.max(0) as usize + 1;
    text += &"0".repeat((point + 1).saturating_sub(text.len()));
    text.insert(point, '.');
    if x.is_sign_negative() { format!("-{text}") } else { text }
}

/// Each power of two with its neighbours, the least floats, and the ends of the range.
fn edges() -> Vec<String> {
    let powers = (1..2047u64).map(|exponent| exponent << 52).chain((1..52).map(|bit| 1 << bit));
    let all = powers.flat_map(|bits| [bits - 1, bits, bits + 1]).chain(0..200);
    let mut texts: Vec<_> = all.map(|bits| format!("{:e}", f64::from_bits(bits))).collect();
    texts.extend([0, 1, (1 << 52) - 1, f64::MAX.to_bits()].map(|bits| halfway(bits, 0)));
    texts.extend((-345..312).map(|power| format!("1e{power}")));
    texts.extend(["-0.0", "0e999999999999", "1e-999999999999", "-1e999999999999"].map(Into::into));
    texts
}

fn random_text(random: &mut fastrand::Rng) -> String {
    let bits = random.u64(..f64::INFINITY.to_bits());
    let x = f64::from_bits(bits);
    match random.u8(..16) {
        0..4 => format!("{x:e}"),
        4..6 => format!("-{x:.*e}", random.usize(..25)),
        6..8 => format!("{}e{}", random.u64(..) >> random.u32(..64), random.i32(-345..310)),
        8..10 => format!("{}.{:02}", random.u32(..) >> random.u32(..32), random.u8(..100)),
        10..12 => format!("{}", (random.u64(..) >> random.u32(..64)) as f64 / 64.0),
        12..15 => format!("{}", random.f64() * 10f64.powi(random.i32(-8..23))),
        _ => halfway(bits, random.i8(-1..=1)),
    }
}

/// In full, the point between a float and the next, nudged in a later digit.
fn halfway(bits: u64, nudge: i8) -> String {
    let (biased, fraction) = ((bits >> 52) as i32, bits & ((1 << 52) - 1));
    let significand = if biased > 0 { fraction | 1 << 52 } else { fraction };
    let (odd, power) = (BigUint::from(2 * significand + 1), biased.max(1) - 1076);
    let factor = BigUint::from(if power < 0 { 5u8 } else { 2 }).pow(power.unsigned_abs());
    let digits = odd * factor * 1000u32 + (1 + nudge) as u8 - 1u8;
    format!("{digits}e{}", power.min(0) - 3)
}
