//! The columns of one batch.

use tantivy::columnar::{ColumnType, ColumnarWriter};
use tantivy::directory::TerminatingWrite;
use tantivy::index::SegmentComponent;
use tantivy::{DocId, Segment, i64_to_u64};

use super::layout;
use crate::search::backend::Document;

/// Values are only listed at first. Handed to tantivy a column at a time, each dictionary stays in the cache.
#[derive(Default)]
pub(super) struct Columns {
    ids: Values,
    numbers: Vec<(DocId, [u64; layout::NUMBERS.len()])>,
    /// By leaf.
    texts: Vec<Values>,
}

#[derive(Default)]
struct Values {
    joined: String,
    /// The document of each value, and where the value ends.
    ends: Vec<(DocId, usize)>,
}

impl Values {
    fn add(&mut self, document: DocId, value: &str) {
        self.joined.push_str(value);
        self.ends.push((document, self.joined.len()));
    }

    fn record(self, name: &str, writer: &mut ColumnarWriter) {
        let mut start = 0;
        for (document, end) in self.ends {
            writer.record_str(document, name, &self.joined[std::mem::replace(&mut start, end)..end]);
        }
    }
}

impl Columns {
    pub(super) fn add_text(&mut self, document: DocId, leaf: usize, text: &str) {
        if self.texts.len() <= leaf {
            self.texts.resize_with(leaf + 1, Values::default);
        }
        self.texts[leaf].add(document, text);
    }

    pub(super) fn add_root(&mut self, root: DocId, document: &Document) {
        let [created, updated, version] = [document.created, document.updated, document.version].map(i64_to_u64);
        self.ids.add(root, &document.id);
        self.numbers.push((root, [created, updated, version, document.digest]));
    }

    pub(super) fn write(self, segment: &Segment) -> tantivy::Result<()> {
        let mut writer = ColumnarWriter::default();
        self.ids.record(layout::ID, &mut writer);
        for (at, name) in layout::NUMBERS.into_iter().enumerate() {
            writer.record_column_type(name, ColumnType::U64, false);
            self.numbers.iter().for_each(|(root, numbers)| writer.record_numerical(*root, name, numbers[at]));
        }
        for (leaf, values) in self.texts.into_iter().enumerate() {
            values.record(&layout::texts_name(leaf), &mut writer);
        }
        let mut file = segment.open_write(SegmentComponent::FastFields)?;
        writer.serialize(segment.meta().max_doc(), None, &mut file)?;
        Ok(file.terminate()?)
    }
}
