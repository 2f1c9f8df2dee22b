//! The members of a group. `hdf5-reader` lists them only if it can open them all, and hides which are links.

use hdf5_reader::Hdf5File;
use hdf5_reader::btree_v1::collect_btree_v1_leaves_storage;
use hdf5_reader::btree_v2::{BTreeV2Header, BTreeV2Record, collect_btree_v2_records_storage};
use hdf5_reader::error::Result;
use hdf5_reader::fractal_heap::FractalHeap;
use hdf5_reader::group::Group;
use hdf5_reader::io::Cursor;
use hdf5_reader::local_heap::LocalHeap;
use hdf5_reader::messages::HdfMessage;
use hdf5_reader::messages::link::{self, LinkTarget};
use hdf5_reader::symbol_table::SymbolTableNode;

/// Each member's name and target, in the order of the names.
pub(super) fn links(file: &Hdf5File, group: &Group) -> Result<Vec<(String, LinkTarget)>> {
    let storage = group.storage();
    let offset = group.offset_size();
    let length = group.length_size();
    let mut links = Vec::new();
    for message in &file.get_or_parse_header(group.address())?.messages {
        match message {
            HdfMessage::Link(link) => links.push((link.name.clone(), link.target.clone())),
            HdfMessage::LinkInfo(info) if !Cursor::is_undefined_offset(info.fractal_heap_address, offset) => {
                let heap = FractalHeap::parse_at_storage(storage, info.fractal_heap_address, offset, length)?;
                let tree =
                    BTreeV2Header::parse_at_storage(storage, info.btree_name_index_address, offset, length)?;
                for record in
                    collect_btree_v2_records_storage(storage, &tree, offset, length, None, &[], None)?
                {
                    if let BTreeV2Record::LinkNameHash { heap_id, .. } = record {
                        let bytes = heap.get_object_storage(&heap_id, storage, offset, length)?;
                        let link = link::parse(&mut Cursor::new(&bytes), offset, length, bytes.len())?;
                        links.push((link.name, link.target));
                    }
                }
            }
            HdfMessage::SymbolTable(table) => {
                let heap = LocalHeap::parse_at_storage(storage, table.heap_address, offset, length)?;
                let tree = table.btree_address;
                for (_, node) in
                    collect_btree_v1_leaves_storage(storage, tree, offset, length, None, &[], None)?
                {
                    // Eight bytes end in the count of entries, each of two offsets and 24 bytes.
                    let head = storage.read_range(node, 8)?;
                    let count = usize::from(u16::from_le_bytes([head[6], head[7]]));
                    let bytes = storage.read_range(node, 8 + count * (2 * usize::from(offset) + 24))?;
                    for entry in SymbolTableNode::parse(&mut Cursor::new(&bytes), offset, length)?.entries {
                        let target = match entry.cache_type {
                            2 => LinkTarget::Soft { path: String::new() },
                            _ => LinkTarget::Hard { address: entry.object_header_address },
                        };
                        links.push((heap.get_string_storage(entry.link_name_offset, storage)?, target));
                    }
                }
            }
            _ => {}
        }
    }
    links.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(links)
}
