//! Do time and memory stay near linear on generated code?

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use treering::MineOptions;

use crate::process::peak_megabytes;
use crate::synthetic::{Changes, class, path, repository};
use crate::timed;

/// Makes the files of one size, before the change or after it.
pub type Generator = fn(usize, bool) -> Changes;

fn one_file(head: &str, parts: impl Iterator<Item = String>, tail: &str) -> Changes {
    vec![("G.java".into(), Some(format!("class G {{\n{head}{}{tail}\n}}\n", parts.collect::<String>())))]
}

pub const CASES: [(&str, usize, Generator); 6] = [
    ("concatenated strings", 20_000, |n, after| {
        one_file(
            "String s = ",
            (0..n + usize::from(after)).map(|i| format!("\"s{}\" +\n", i + usize::from(after && i == n / 2))),
            "\"\";",
        )
    }),
    ("literals in an array", 100_000, |n, after| {
        one_file(
            "int[] a = {",
            (0..n).map(|i| format!("{},\n", i * 7919 % 1000 + usize::from(after && i % 1000 == 5))),
            "};",
        )
    }),
    ("identical statements", 5_000, |n, after| {
        one_file("void f() {\n", (0..n).map(|i| if after && i == n / 2 { "y--;\n" } else { "x++;\n" }.into()), "}")
    }),
    ("kilobytes in a file", 5_000, |n, after| {
        one_file(
            "",
            (0..n * 11 / 10).map(|i| class(i, usize::from(after && i % 50 == 0) * 13).replace("package p;", "")),
            "",
        )
    }),
    ("files moved", 10_000, |n, after| {
        let file = |i: usize| {
            [(path(i), (!after).then(|| class(i, 0))), (format!("new/{}", path(i)), after.then(|| class(i, 13)))]
        };
        (0..n).flat_map(file).collect()
    }),
    ("files reformatted", 10_000, |n, after| {
        (0..n).map(|i| (path(i), Some(class(i, 0).replace("    ", if after { "\t" } else { "    " })))).collect()
    }),
];

/// Mines in this process, and prints the seconds, the peak memory in MB and the number of problems.
pub fn mine_once(repo: &Path) -> Result<()> {
    let mut options = MineOptions::default();
    options.parsing.max_file_size = 1 << 30;
    let (summary, seconds) = timed(|| treering::mine(repo, repo.join("bench.db"), &options));
    println!("{seconds} {} {}", peak_megabytes()?, summary?.problems.values().sum::<u64>());
    Ok(())
}

/// Each run has a process of its own, so that its peak memory is its own.
fn measure(generator: Generator, size: usize) -> Result<Vec<f64>> {
    let folder = tempfile::tempdir()?;
    repository(folder.path(), [false, true].into_iter().map(|after| generator(size, after)))?;
    let output = Command::new(std::env::current_exe()?).arg("mine-once").arg(folder.path()).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
}

pub fn run() -> Result<()> {
    for (name, size, generator) in CASES {
        let (one, ten) = (measure(generator, size)?, measure(generator, 10 * size)?);
        println!(
            "{size:>7} {name:22} {:5.2} s {:4.0} MB; ten times that: {:4.1} times the time, {:4.1} times the memory, {} problems",
            one[0],
            one[1],
            ten[0] / one[0],
            ten[1] / one[1],
            one[2] + ten[2]
        );
    }
    Ok(())
}
