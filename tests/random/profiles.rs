//! No profile may change what a program does, however far from the truth it is.

use std::hash::{DefaultHasher, Hash, Hasher};

/// Beyond the last case of most matches.
const MOST_CASES: usize = 20;

/// The same procedures and shapes, with counts and successors at random.
pub fn scramble(profile: &str) -> String {
    let mut hasher = DefaultHasher::new();
    profile.hash(&mut hasher);
    let mut random = fastrand::Rng::with_seed(hasher.finish());
    let entries: Vec<_> = profile.split("\nprocedure ").skip(1).collect();
    let names: Vec<_> = entries.iter().map(|entry| first_word(entry)).collect();
    let mut text = String::from("prescheme profile 1\nprogram main\n");
    for entry in entries {
        // A procedure that is left out is one that is newer than the profile.
        if random.u8(..8) == 0 {
            continue;
        }
        let (line, cases) = entry.split_once('\n').unwrap_or((entry, ""));
        let (heading, counts) = line.split_once(" calls ").unwrap();
        let mut parts = counts.split(" next ");
        text += &format!("procedure {heading} calls {} branches", count(&mut random));
        for _ in parts.next().unwrap().matches('/') {
            text += &format!(" {}/{}", count(&mut random), count(&mut random));
        }
        // Where there was a successor, it is a handler of the right type.
        for next in parts.map(first_word).chain([names[random.usize(..names.len())]]) {
            text += &format!(" next {next} {}", large_count(&mut random));
        }
        text += "\n";
        for position in cases.split(" of ").skip(1).map(first_word) {
            for _ in 0..3 {
                text += &case_line(position, &mut random);
            }
        }
    }
    text + "end\n"
}

fn case_line(position: &str, random: &mut fastrand::Rng) -> String {
    let case = random.usize(..MOST_CASES);
    let mut line = format!("case {case} of {position} calls {}", count(random));
    for _ in 0..random.u8(..4) {
        line += &format!(" next {} {}", random.usize(..MOST_CASES), large_count(random));
    }
    line + "\n"
}

fn first_word(text: &str) -> &str {
    text.split(' ').next().unwrap()
}

fn count(random: &mut fastrand::Rng) -> u64 {
    match random.u8(..4) {
        0 => 0,
        1 => random.u64(..100),
        _ => random.u64(..) >> random.u32(..8),
    }
}

fn large_count(random: &mut fastrand::Rng) -> u64 {
    u64::MAX >> random.u32(..4)
}
