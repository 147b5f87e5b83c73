//! The allocator that the library offers.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};

use treering::Allocator;

#[test]
fn a_block_keeps_its_bytes_through_every_size_and_comes_back_zeroed() {
    let layout = |size| Layout::from_size_align(size, 1).unwrap();
    // SAFETY: each block is used within its size, and freed with its layout.
    unsafe {
        let (mut block, mut size) = (Allocator.alloc(layout(3)), 3);
        block.write_bytes(7, size);
        for next in [16, 17, 1024, 1025, 5000, 40, 3] {
            block = Allocator.realloc(block, layout(size), next);
            assert!(std::slice::from_raw_parts(block, size.min(next)).iter().all(|&byte| byte == 7));
            block.write_bytes(7, next);
            size = next;
        }
        Allocator.dealloc(block, layout(size));
        let again = Allocator.alloc_zeroed(layout(9));
        assert_eq!((again, std::slice::from_raw_parts(again, 9)), (block, &[0; 9][..]));
        Allocator.dealloc(again, layout(9));
    }
}
