//! No profile may change what a program does, however far from the truth it is.

use std::hash::{DefaultHasher, Hash, Hasher};

/// The same procedures and shapes, with counts and successors at random.
pub fn scramble(profile: &str) -> String {
    let mut hasher = DefaultHasher::new();
    profile.hash(&mut hasher);
    let mut random = fastrand::Rng::with_seed(hasher.finish());
    let entries = || profile.lines().filter_map(|line| line.strip_prefix("procedure "));
    let names: Vec<_> = entries().filter_map(|entry| entry.split(' ').next()).collect();
    let mut text = String::from("prescheme profile 1\nprogram main\n");
    for entry in entries() {
        // A procedure that is left out is one that is newer than the profile.
        if random.u8(..8) == 0 {
            continue;
        }
        let (heading, counts) = entry.split_once(" calls ").unwrap();
        text += &format!("procedure {heading} calls {} branches", count(&mut random));
        for _ in counts.split(" next ").next().unwrap().matches('/') {
            text += &format!(" {}/{}", count(&mut random), count(&mut random));
        }
        // Where there was a successor, it is a handler of the right type.
        let real = counts.split_once(" next ").and_then(|(_, rest)| rest.split(' ').next());
        let next = real.filter(|_| random.bool()).unwrap_or(names[random.usize(..names.len())]);
        text += &format!(" next {next} {}\n", u64::MAX >> random.u32(..4));
    }
    text + "end\n"
}

fn count(random: &mut fastrand::Rng) -> u64 {
    match random.u8(..4) {
        0 => 0,
        1 => random.u64(..100),
        _ => random.u64(..) >> random.u32(..8),
    }
}
