//! `validate` and `import`.

use std::sync::mpsc;

use clap::Args;
use indicatif::ProgressBar;

use super::options::Options;
use super::outcome::{Outcome, Stop, note};
use super::source::SourceFile;
use super::tally::{Place, Tally};
use crate::compose::Blueprint;
use crate::errors::Errors;
use crate::formats::input::Reader;
use crate::records::input::Layout;
use crate::schema::Stage;
use crate::service::import::{self, Imported, Incoming};
use crate::service::workers::Workers;
use crate::service::{JsonService, Repository};

/// The most records in one transaction. A running server's writes get their turn between two.
const BATCH: usize = 1000;
/// The most bytes of the file in one transaction, which bounds memory when records are large.
const BATCH_BYTES: u64 = 4 << 20;

#[derive(Args)]
struct Source {
    model: String,
    #[command(flatten)]
    file: SourceFile,
    /// Leave out fields that the model does not declare, and report each with a count
    #[arg(long)]
    drop_unknown: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

type Placed = (Place, Result<Incoming, Errors>);

impl Source {
    /// The file's records, and the bar that follows their bytes.
    fn open<'a>(
        &'a self,
        model: &'static Blueprint,
        layout: &'a Layout,
    ) -> Result<(impl Iterator<Item = Result<Placed, Stop>> + Send + 'a, ProgressBar), Stop> {
        let (items, bar) = self.file.open(&Reader::of_model(model)?)?;
        let records = items.map(move |item| {
            let (place, json) = item?;
            let read = |json| Incoming::read(model.name(), layout, json, place.record, self.drop_unknown);
            Ok((place, json.and_then(read)))
        });
        Ok((records, bar))
    }
}

#[derive(Args)]
pub(super) struct Validate {
    #[command(flatten)]
    source: Source,
    /// Ask only whether each record can be kept as a draft
    #[arg(long)]
    draft: bool,
}

impl Validate {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let model = options.model(&self.source.model)?;
        let layout = Layout::of(model)?;
        let (records, bar) = self.source.open(model, &layout)?;
        let mut tally = Tally::new(self.source.json);
        for record in records {
            let (place, incoming) = record?;
            tally.total += 1;
            let checked = incoming.and_then(|Incoming { mut envelope, dropped, .. }| {
                tally.drop_keys(dropped);
                if self.draft {
                    layout.admit(Stage::Draft, &mut envelope.content)
                } else {
                    layout.errors(&envelope.content).into_result()
                }
            });
            if let Err(errors) = checked {
                bar.suspend(|| tally.refuse(place, &errors));
            }
        }
        bar.finish_and_clear();
        tally.finish("valid")
    }
}

#[derive(Args)]
pub(super) struct Import {
    #[command(flatten)]
    source: Source,
    /// Publish the records, and refuse those that are not ready
    #[arg(long)]
    publish: bool,
    /// The user who owns the records [default: none, so only admins can change them]
    #[arg(long, value_name = "NAME")]
    owner: Option<String>,
}

impl Import {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let service = options.service(&self.source.model)?;
        let owner =
            self.owner.as_ref().map(|name| service.repository.user(name)).transpose()?.and_then(|user| user.user_id());
        let how = import::Options { publish: self.publish, owner };
        let (records, bar) = self.source.open(service.served.blueprint, &service.served.layout)?;
        let mut tally = Tally::new(self.source.json);
        let indexer = Workers::start(&service.repository, [Repository::INDEXER])?;
        let imported = std::thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(1);
            let reader = scope.spawn(|| send_batches(records, &bar, sender));
            for batch in batches {
                store(&service, batch, how, &mut tally, &bar)?;
                bar.set_message(format!("{} records", tally.total));
            }
            reader.join().unwrap_or_else(|_| Err(Stop::usage("reading the file failed")))
        });
        bar.finish_and_clear();
        if imported.is_err() && tally.total > 0 {
            note!("Stopped after {} records. Run the same command to go on.", tally.total);
        }
        imported?;
        if let Err(error) = service.finish_indexing() {
            note!("The records are stored, and will be found once the index has caught up: {error}");
        }
        drop(indexer);
        tally.finish(if self.publish || !service.served.has_drafts { "published" } else { "kept as drafts" })
    }
}

#[expect(clippy::needless_pass_by_value, reason = "dropping the sender ends the import")]
fn send_batches(
    records: impl Iterator<Item = Result<Placed, Stop>>,
    bar: &ProgressBar,
    sender: mpsc::SyncSender<Vec<Placed>>,
) -> Outcome {
    let (mut batch, mut started_at) = (Vec::new(), 0);
    for record in records {
        batch.push(record?);
        if batch.len() == BATCH || bar.position() - started_at > BATCH_BYTES {
            started_at = bar.position();
            if sender.send(std::mem::take(&mut batch)).is_err() {
                return Ok(());
            }
        }
    }
    drop(sender.send(batch));
    Ok(())
}

fn store(
    service: &JsonService,
    batch: Vec<Placed>,
    how: import::Options,
    tally: &mut Tally,
    bar: &ProgressBar,
) -> Outcome {
    let (mut readable, mut places) = (Vec::new(), Vec::new());
    for (place, incoming) in batch {
        let unreadable = incoming.map(|mut incoming| {
            tally.drop_keys(std::mem::take(&mut incoming.dropped));
            readable.push(incoming);
        });
        places.push((place, unreadable.err()));
    }
    let mut outcomes = service.import(readable, how)?.into_iter();
    for (place, unreadable) in places {
        tally.total += 1;
        match unreadable.map(Err).or_else(|| outcomes.next()) {
            Some(Ok(Imported::Added)) | None => {}
            Some(Ok(Imported::Present)) => tally.count("existing", "of them there already"),
            Some(Ok(Imported::Differs)) => {
                tally.count("differing", "of them there already with other content");
                bar.suspend(|| {
                    note!("record {}: its id is there with other content, or was deleted; left as it is", place.record);
                });
            }
            Some(Err(errors)) => bar.suspend(|| tally.refuse(place, &errors)),
        }
    }
    Ok(())
}
