//! `validate` and `import`.

use std::time::{Duration, Instant};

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
use crate::records::{Context, Identity};
use crate::schema::Stage;
use crate::service::import::{self, Changes, Imported, Incoming, Intake, Matcher, SourceStatus};
use crate::service::workers::{Job, Workers};
use crate::service::{JsonService, Repository};

/// How long one transaction takes in records. A running server's writes get their turn between two.
const BATCH_TIME: Duration = Duration::from_millis(250);
/// The most bytes of the file in one transaction, which bounds memory when they are read ahead.
const BATCH_BYTES: u64 = 8 << 20;
/// The most bytes of rows that wait for the end of the file, to see whether their status or access has changed.
const WAITING_BYTES: usize = 4 << 20;
/// Long enough for a writer that waits in another process to try again.
const PAUSE: Duration = Duration::from_millis(3);
/// The key of the count of records that `--publish` leaves as drafts.
const HELD_BACK: &str = "drafts";
const DIFFERING: &str = "differing";
const DIFFERING_WORDS: &str = "of them there already with other content";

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
        intake: Intake<'a>,
    ) -> Result<(impl Iterator<Item = Result<Placed, Stop>> + Send + 'a, ProgressBar), Stop> {
        let (items, bar) = self.file.open(&Reader::of_model(model)?)?;
        let records = items.map(move |item| {
            let (place, json) = item?;
            Ok((place, json.and_then(|json| intake.read(json))))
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
        let (records, bar) = self.source.open(model, Intake::new(model.name(), &layout, self.source.drop_unknown))?;
        let mut tally = Tally::new(self.source.json);
        for record in records {
            let (place, incoming) = record?;
            tally.total += 1;
            let checked = incoming.and_then(|Incoming { mut envelope, status, changes, .. }| {
                if status == SourceStatus::Withdrawn {
                    return Err(status.refusal().into());
                }
                tally.drop_keys(changes.dropped);
                if self.draft {
                    layout.admit(Stage::Draft, &mut envelope.content)?;
                } else {
                    let mut errors = layout.errors(&envelope.content);
                    errors.extend(layout.markup_errors(&envelope));
                    errors.into_result()?;
                }
                tally.leave_out(&changes.losses);
                Ok(())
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
    /// Publish the records, and refuse those that are not ready. One that its source never published stays a draft
    #[arg(long)]
    publish: bool,
    /// The user who owns the records [default: none, so only admins can change them]
    #[arg(long, value_name = "NAME")]
    pub(super) owner: Option<String>,
}

impl Import {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let service = options.service(&self.source.model)?;
        let owner =
            self.owner.as_ref().map(|name| service.repository.user(name)).transpose()?.and_then(|user| user.user_id());
        let how = import::Options { publish: self.publish, owner };
        let intake = Intake::for_import(&service, self.source.drop_unknown)?;
        let (records, bar) = self.source.open(service.served.blueprint, intake)?;
        let mut tally = Tally::new(self.source.json);
        // A new index is made at once, while it is still empty. A failure shows again at the end.
        let _ = (Repository::INDEXER.round)(&service.repository);
        let indexer = Workers::start(&service.repository, [Job { follows_writes: true, ..Repository::INDEXER }])?;
        let is_on_disk = self.source.file.is_on_disk();
        let (matcher, waiting) = (Matcher::default(), Waiting::default());
        let importer = Importer { service: &service, how, tally: &mut tally, bar: &bar, matcher, waiting };
        let outcome = importer.all(records, is_on_disk);
        bar.finish_and_clear();
        if outcome.is_err() && tally.total > 0 {
            note!("Stopped after {} records. Run the same command to go on.", tally.total);
        }
        outcome?;
        if let Err(error) = service.finish_indexing() {
            note!("The records are stored, and will be found once the index has caught up: {error}");
        }
        drop(indexer);
        let verb = if tally.counts.contains_key(HELD_BACK) {
            "imported"
        } else if self.publish || !service.served.has_drafts {
            "published"
        } else {
            "kept as drafts"
        };
        tally.finish(verb)
    }
}

/// A record that was not refused.
struct Accepted {
    /// Empty for a new record that had none in the file.
    id: String,
    imported: Imported,
    status: SourceStatus,
    changes: Changes,
}

/// Rows without an id that an earlier import had with another status or access.
#[derive(Default)]
struct Waiting {
    rows: Vec<(Place, Incoming)>,
    bytes: usize,
}

struct Importer<'a> {
    service: &'a JsonService,
    how: import::Options,
    tally: &'a mut Tally,
    bar: &'a ProgressBar,
    matcher: Matcher,
    waiting: Waiting,
}

impl Importer<'_> {
    fn all(mut self, records: impl Iterator<Item = Result<Placed, Stop>>, is_on_disk: bool) -> Outcome {
        let (mut records, bar) = (records.fuse(), self.bar);
        while let Some(first) = records.next() {
            let (started, start) = (Instant::now(), bar.position());
            let has_room = || started.elapsed() < BATCH_TIME && bar.position() - start < BATCH_BYTES;
            let batch = std::iter::once(first).chain(std::iter::from_fn(|| has_room().then(|| records.next())?));
            // A record that is stored as soon as it is read is still in the processor's cache. But no
            // transaction may wait for a pipe.
            if is_on_disk { self.store(batch) } else { self.store(batch.collect::<Vec<_>>().into_iter()) }?;
            if self.waiting.bytes > WAITING_BYTES {
                self.store_waiting()?;
            }
            bar.set_message(format!("{} records", self.tally.total));
            std::thread::sleep(PAUSE);
        }
        self.store_waiting()
    }

    /// One transaction. What was read before the file broke off is kept.
    fn store(&mut self, batch: impl Iterator<Item = Result<Placed, Stop>>) -> Outcome {
        let (mut outcomes, mut reading) = (Vec::new(), Ok(()));
        self.service.write(&Identity::system(), |context| {
            for (place, incoming) in batch.map_while(|read| read.map_err(|stop| reading = Err(stop)).ok()) {
                let outcome = match incoming {
                    Ok(mut incoming) => {
                        if !self.matcher.pair(context, &mut incoming)? {
                            self.waiting.bytes += incoming.bytes();
                            self.waiting.rows.push((place, incoming));
                            continue;
                        }
                        self.import(context, incoming)?
                    }
                    Err(unreadable) => Err(unreadable),
                };
                outcomes.push((place, outcome));
            }
            Ok(())
        })?;
        for (place, outcome) in outcomes {
            self.count(place, outcome);
        }
        reading
    }

    fn store_waiting(&mut self) -> Outcome {
        let mut rows = std::mem::take(&mut self.waiting).rows;
        if rows.is_empty() {
            return Ok(());
        }
        for (_, incoming) in &mut rows {
            self.matcher.pair_changed(incoming);
        }
        self.store(rows.into_iter().map(|(place, incoming)| Ok((place, Ok(incoming)))))
    }

    fn import(
        &mut self,
        context: &Context,
        mut incoming: Incoming,
    ) -> crate::service::Result<Result<Accepted, Errors>> {
        self.tally.drop_keys(std::mem::take(&mut incoming.changes.dropped));
        let (status, changes) = (incoming.status, std::mem::take(&mut incoming.changes));
        let id = incoming.envelope.id.clone();
        Ok(context.try_import(incoming, self.how)?.map(|imported| Accepted { id, imported, status, changes }))
    }

    fn count(&mut self, place: Place, outcome: Result<Accepted, Errors>) {
        self.tally.total += 1;
        let Accepted { id, imported, status, changes } = match outcome {
            Ok(accepted) => accepted,
            Err(errors) => return self.bar.suspend(|| self.tally.refuse(place, &errors)),
        };
        self.tally.leave_out(&changes.losses);
        let bar = self.bar;
        let tell = |what: &str| bar.suspend(|| note!("record {} (line {}): {what}", place.record, place.line));
        match imported {
            Imported::Added => {}
            Imported::Present => self.tally.count("existing", "of them there already"),
            Imported::Differs => {
                self.tally.count(DIFFERING, DIFFERING_WORDS);
                return tell(&format!(
                    "it is there as `{id}` with other content or access, or was held back, reviewed, discarded, \
                     unpublished or deleted; left as it is"
                ));
            }
            Imported::WronglyPublished => {
                self.tally.count(DIFFERING, DIFFERING_WORDS);
                self.tally.needs_action = true;
                let there = if status == SourceStatus::Withdrawn { "withdrawn" } else { "a draft" };
                return tell(&format!("`{id}` is published here but {there} at its source, and should be unpublished"));
            }
        }
        let is_publishing = self.how.publish || !self.service.served.has_drafts;
        if is_publishing && status == SourceStatus::Edited {
            self.tally.count("edited", "of them saved from the open draft of a published record");
            tell("saved from an open draft: it may have changes that its source has not published");
        } else if is_publishing && status == SourceStatus::Draft {
            self.tally.count(HELD_BACK, "of them not published");
            let key = changes.draft_key.as_deref().unwrap_or("its status");
            tell(&format!(
                "not published: {key} does not say that it is published at its source. \
                 To publish it, change that to `published` and import the file again, or publish the draft"
            ));
        }
        if is_publishing && status != SourceStatus::Draft && changes.has_bad_markup {
            self.tally.count("html_cut", "of them with HTML that readers do not get in full");
        }
        if changes.is_restricted {
            self.tally.count("restricted", "of them restricted because their access is not clear");
            tell("restricted: its access is missing, empty, incomplete or stated in a field that is left out");
        }
    }
}
