//! A model's exports and imports, as parts.

use super::{Export, Import, json};
use crate::compose::{Builder, Modifies};

crate::part! {
    /// The formats that records are written in, by the name that `--format` takes. Provided by `Records`.
    pub Exports: Table<dyn Export>;
    /// The formats that records are read from, by the name that `--format` takes. Provided by `Records`.
    pub Imports: Table<dyn Import>;
    /// Turns OAI-PMH on. Provided by `OaiPmh`.
    pub Harvesting: Slot<()>;
}

/// Ready-made changes to the formats of a model.
impl<S> Builder<S> {
    /// Adds a format to write records in. To replace one, use [`set`](Self::set).
    pub fn add_export<Why>(&mut self, name: &str, export: impl Export + 'static)
    where
        S: Modifies<Exports, Why>,
    {
        self.insert(Exports, name, export);
    }

    /// Adds a format to read records from. To replace one, use [`set`](Self::set).
    pub fn add_import<Why>(&mut self, name: &str, import: impl Import + 'static)
    where
        S: Modifies<Imports, Why>,
    {
        self.insert(Imports, name, import);
    }

    /// Fills [`Exports`] and [`Imports`] with the built-in formats. All but the two JSON exports
    /// need the feature `server`.
    pub fn add_built_in_formats<Why, WhyImports>(&mut self)
    where
        S: Modifies<Exports, Why> + Modifies<Imports, WhyImports>,
    {
        self.add_export("json", json::Json);
        self.add_export("jsonl", json::JsonLines);
        #[cfg(feature = "server")]
        {
            self.add_export("csv", super::csv::Csv);
            self.add_export("json-ld", super::json_ld::JsonLd);
            self.add_export("oai_dc", super::dublin_core::DublinCore);
            self.add_export("datacite-json", super::datacite::DataCiteJson);
            self.add_export("datacite-xml", super::datacite::DataCiteXml);
            for (name, import) in super::input::BUILT_IN {
                self.add_import(name, import);
            }
        }
    }
}
