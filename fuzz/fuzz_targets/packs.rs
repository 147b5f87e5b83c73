//! Any delta applies or is refused, and so is any object of any pack.
#![no_main]

#[allow(dead_code, reason = "mining uses the rest")]
#[path = "../../crates/treering-mine/src/git"]
mod git {
    mod delta;
    mod inflated;
    mod packs;

    use gix::objs::Kind;

    const MOST_BYTES: usize = 1 << 20;

    pub(crate) fn apply(base: &[u8], delta: &[u8]) {
        let mut out = Vec::new();
        assert!(delta::apply(base, delta, MOST_BYTES, &mut out).is_none() || out.len() <= MOST_BYTES);
    }

    /// What a cache holds must not change an answer.
    pub(crate) fn read(objects: &gix::odb::Store, ids: &[gix::ObjectId]) {
        let [cached, bare] = [MOST_BYTES, 0].map(|bytes| packs::Packs::new(objects, bytes));
        let mut inflate = libdeflater::Decompressor::default();
        for kind in [Kind::Blob, Kind::Tree] {
            for &id in ids {
                assert_eq!(cached.read(id, kind, &mut inflate), bare.read(id, kind, &mut inflate));
            }
        }
    }
}

use std::sync::LazyLock;

/// Bytes as zlib stores them with no compression. A fuzzer cannot guess the checksum.
fn stored(bytes: &[u8]) -> Vec<u8> {
    let (low, high) = bytes.iter().fold((1, 0), |(low, high): (u32, u32), &byte| {
        let low = (low + u32::from(byte)) % 65521;
        (low, (high + low) % 65521)
    });
    let len = bytes.len() as u16;
    [&[0x78, 1, 1][..], &len.to_le_bytes(), &(!len).to_le_bytes(), bytes, &(high << 16 | low).to_be_bytes()].concat()
}

/// An index of version 2, in which the id of each entry is its number twenty times.
fn index(offsets: &[u32]) -> Vec<u8> {
    let fan = (1..=256u32).flat_map(|first| first.min(offsets.len() as u32).to_be_bytes());
    let ids = (0..offsets.len() as u8).flat_map(|number| [number; 20]);
    let (sums, places) = (vec![0; 4 * offsets.len()], offsets.iter().flat_map(|offset| offset.to_be_bytes()));
    b"\xfftOc\0\0\0\x02".iter().copied().chain(fan).chain(ids).chain(sums).chain(places).chain([0; 40]).collect()
}

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
static REPO: LazyLock<gix::ThreadSafeRepository> = LazyLock::new(|| gix::init_bare(FOLDER.path()).unwrap().into_sync());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Entries are parted by 0xFE, and an entry's header from its content by 0xFD.
    let entries = Vec::from_iter(bytes.split(|&byte| byte == 0xFE).take(40));
    for pair in entries.windows(2) {
        git::apply(pair[0], pair[1]);
    }
    let (mut pack, mut offsets) =
        ([&b"PACK\0\0\0\x02"[..], &(entries.len() as u32).to_be_bytes()].concat(), Vec::new());
    for entry in &entries {
        let mut parts = entry.splitn(2, |&byte| byte == 0xFD);
        offsets.push(pack.len() as u32);
        pack.extend(parts.next().unwrap_or_default());
        pack.extend(parts.next().map(stored).unwrap_or_default());
    }
    pack.extend([0; 20]);
    let repo = REPO.to_thread_local();
    std::fs::write(FOLDER.path().join("objects/pack/a.pack"), pack).unwrap();
    std::fs::write(FOLDER.path().join("objects/pack/a.idx"), index(&offsets)).unwrap();
    git::read(
        repo.objects.store_ref(),
        &Vec::from_iter((0..entries.len() as u8).map(|number| gix::ObjectId::from([number; 20]))),
    );
});
