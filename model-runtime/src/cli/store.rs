//! `store pull`, `store push` and `store status`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};

use super::options::Options;
use super::outcome::{Outcome, Stop, note, say};
use crate::compose::Blueprint;
use crate::stores::folder::Folder;
use crate::stores::shelf::{Progress, Shelf};
use crate::stores::sync::{Choice, Comparison, Standing};
use crate::stores::{Commit, Populated, Pushed, StoreError};

#[derive(Subcommand)]
pub(super) enum Store {
    /// Publish the store's new and changed records in the repository
    Pull {
        #[command(flatten)]
        target: Target,
        /// Take the store's record even where that loses a change in the repository
        #[arg(long)]
        force: bool,
    },
    /// Write the repository's new and changed records to the store, as one commit
    Push {
        #[command(flatten)]
        target: Target,
        /// Write the repository's record even where that loses a change in the store
        #[arg(long)]
        force: bool,
        /// Write restricted and embargoed records too
        #[arg(long)]
        restricted: bool,
        /// The first line of the commit
        #[arg(long, default_value = "Update records")]
        title: String,
        /// The rest of the commit's message
        #[arg(long, short)]
        message: Option<String>,
        /// The commit's author [default: the owner of the token]
        #[arg(long, value_name = "NAME <ADDRESS>", value_parser = author)]
        author: Option<(String, String)>,
    },
    /// List the records that differ between the store and the repository
    Status {
        #[command(flatten)]
        target: Target,
    },
}

#[derive(Args)]
pub(super) struct Target {
    model: String,
    /// The records [default: all]
    ids: Vec<String>,
    /// The store is this folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["gitlab", "project", "branch", "cache"])]
    folder: Option<PathBuf>,
    /// The store is on this GitLab instance, with the token in `STORE_GITLAB_TOKEN` [env: `STORE_GITLAB_ENDPOINT`]
    #[arg(long, value_name = "URL")]
    gitlab: Option<String>,
    /// The GitLab project's number or path [env: `STORE_GITLAB_PROJECT_ID`]
    #[arg(long)]
    project: Option<String>,
    /// The branch [env: `STORE_GITLAB_BRANCH`] [default: main]
    #[arg(long)]
    branch: Option<String>,
    /// The folder of GitLab's local cache [env: `STORE_GITLAB_CACHE_PATH`] [default: in the data folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<String>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Store {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let (target, force, restricted) = match &self {
            // Only a push has a reason to pass over restricted records.
            Self::Pull { target, force } => (target, *force, true),
            Self::Push { target, force, restricted, .. } => (target, *force, *restricted),
            Self::Status { target } => (target, false, false),
        };
        let mut store = target.open(options, matches!(self, Self::Push { .. }))?;
        let service = options.service(&target.model)?;
        let found = with_bar("Reading the store", |progress| store.populate(progress))?;
        let mut both = Comparison::new(&service, store, Choice { ids: &target.ids, force, restricted })?;
        let mut refused = Vec::new();
        let moved = match &self {
            Self::Status { .. } => None,
            Self::Pull { .. } => {
                Some(with_bar("Publishing", |progress| both.pull(found.offline.is_some(), progress, &mut refused))?)
            }
            Self::Push { title, message, author, .. } => {
                if let Some(cause) = found.offline {
                    return Err(StoreError::Unavailable(cause).into());
                }
                let mut commit = Commit::new(title).message(message.clone().unwrap_or_default());
                commit.author.clone_from(author);
                Some(with_bar("Writing", |progress| both.push(&commit, progress, &mut refused))?)
            }
        };
        let mut report = Report { both: &both, found, moved, refused };
        let is_asked_for = |path: &str| {
            let id = path.rsplit('/').next().and_then(|name| name.strip_suffix(".json")).unwrap_or_default();
            both.standings.get(id).map_or(target.ids.is_empty(), |standing| *standing != Standing::Same || !force)
        };
        report.found.unreadable.retain(|(path, _)| is_asked_for(path));
        let printed = if target.json { say!("{}", report.json()) } else { report.print() };
        if report.has_failures() { Err(Stop::Reported) } else { Ok(printed?) }
    }
}

impl Target {
    fn open(&self, options: &Options, is_push: bool) -> Result<Shelf, Stop> {
        let model = options.model(&self.model)?;
        match &self.folder {
            Some(folder) if !is_push && !folder.is_dir() => {
                Err(Stop::usage(format!("there is no folder {}", folder.display())))
            }
            Some(folder) => Ok(Shelf::new(model, Folder::new(folder)?)?),
            None => self.open_gitlab(options, model),
        }
    }

    #[cfg(feature = "gitlab")]
    fn open_gitlab(&self, options: &Options, model: &'static Blueprint) -> Result<Shelf, Stop> {
        use crate::stores::gitlab::settings::variable;
        use crate::stores::gitlab::{GitLab, GitLabSettings};

        if self.gitlab.is_none() && variable("ENDPOINT").is_none() {
            return Err(Stop::usage("name the store: --folder DIR, or --gitlab URL (STORE_GITLAB_ENDPOINT)"));
        }
        let in_data = options.settings()?.data.join("stores").join(model.name());
        let mut settings = GitLabSettings::from_lookup(|name| match name {
            "ENDPOINT" => self.gitlab.clone().or_else(|| variable(name)),
            "PROJECT_ID" => self.project.clone().or_else(|| variable(name)),
            "BRANCH" => self.branch.clone().or_else(|| variable(name)),
            "CACHE_PATH" => self.cache.clone().or_else(|| variable(name)).or(Some(String::new())),
            _ => variable(name),
        })?;
        if settings.cache.as_os_str().is_empty() {
            settings.cache = in_data;
        }
        Ok(Shelf::new(model, GitLab::new(settings)?)?)
    }

    #[cfg(not(feature = "gitlab"))]
    #[expect(clippy::unused_self, reason = "the signature of the build with GitLab")]
    fn open_gitlab(&self, _: &Options, _: &'static Blueprint) -> Result<Shelf, Stop> {
        Err(Stop::usage("name the store with --folder DIR; this program was built without the feature `gitlab`"))
    }
}

struct Report<'a> {
    both: &'a Comparison<'a>,
    found: Populated,
    /// `None` for `status`.
    moved: Option<Pushed>,
    refused: Vec<StoreError>,
}

impl Report<'_> {
    fn differing(&self) -> impl Iterator<Item = (&String, Standing)> {
        self.both.standings.iter().map(|(id, standing)| (id, *standing)).filter(|(_, it)| *it != Standing::Same)
    }

    fn has_failures(&self) -> bool {
        let has_conflicts = self.differing().any(|(_, standing)| standing == Standing::Conflict);
        self.moved.is_some() && (has_conflicts || !self.refused.is_empty() || !self.found.unreadable.is_empty())
    }

    fn unchanged(&self) -> usize {
        let same = self.both.standings.len() - self.differing().count();
        self.moved.as_ref().map_or(same, |moved| moved.unchanged.len())
    }

    fn json(&self) -> Value {
        let differing: Map<_, _> =
            self.differing().map(|(id, standing)| (id.clone(), json!(words(standing).0))).collect();
        let unreadable =
            self.found.unreadable.iter().map(|(path, errors)| json!({ "path": path, "errors": errors.by_field() }));
        let mut json = json!({
            "unchanged": self.unchanged(),
            "differing": differing,
            "unreadable": unreadable.collect::<Value>(),
            "offline": self.found.offline.is_some(),
        });
        if let Some(Pushed { commit, created, updated, .. }) = &self.moved {
            (json["created"], json["updated"], json["commit"]) = (json!(created), json!(updated), json!(commit));
            json["refused"] = self.refused.iter().map(ToString::to_string).collect();
        }
        json
    }

    fn print(&self) -> std::io::Result<()> {
        for (id, standing) in self.differing() {
            say!("{id}: {}", words(standing).1)?;
        }
        for (path, errors) in &self.found.unreadable {
            errors.iter().try_for_each(|error| say!("{}: {error}", path.escape_debug()))?;
        }
        self.refused.iter().try_for_each(|refusal| say!("{refusal}"))?;
        let (unchanged, differing) = (self.unchanged(), self.differing().count());
        let Some(Pushed { commit, created, updated, .. }) = &self.moved else {
            return say!("{unchanged} the same, {differing} differing.");
        };
        if self.found.offline.is_some() {
            note!("Only new records were taken, as the cache may be older than the repository.");
        }
        let commit = commit.as_ref().map(|commit| format!(" Commit {commit}.")).unwrap_or_default();
        say!(
            "{} added, {} updated, {unchanged} unchanged; {differing} still differing.{commit}",
            created.len(),
            updated.len()
        )
    }
}

/// A standing's name in JSON, and its words for people.
fn words(standing: Standing) -> (&'static str, &'static str) {
    match standing {
        Standing::Same => ("same", "the same"),
        Standing::NewInStore => ("new_in_store", "new in the store"),
        Standing::ChangedInStore => ("changed_in_store", "changed in the store"),
        Standing::NewHere => ("new_in_repository", "new in the repository"),
        Standing::ChangedHere => ("changed_in_repository", "changed in the repository"),
        Standing::Conflict => ("conflict", "changed on both sides; pull or push it with --force to choose one"),
        Standing::WithdrawnHere => ("withdrawn", "deleted or unpublished in the repository, and still in the store"),
        Standing::RemovedFromStore => {
            ("removed_from_store", "removed from the store; push it with --force to put it back")
        }
        Standing::Unreadable => ("unreadable", "its file in the store is not a valid record"),
        Standing::Restricted => ("restricted", "restricted, so pushed only with --restricted"),
    }
}

fn with_bar<T>(what: &'static str, work: impl FnOnce(Progress) -> T) -> T {
    let bar = ProgressBar::no_length().with_message(what);
    if let Ok(style) = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}") {
        bar.set_style(style);
    }
    // The clock goes on while a request is under way.
    bar.enable_steady_tick(std::time::Duration::from_millis(200));
    let outcome = work(&|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    outcome
}

fn author(text: &str) -> Result<(String, String), &'static str> {
    let (name, email) =
        text.trim().strip_suffix('>').and_then(|it| it.split_once('<')).ok_or("write `Name <address>`")?;
    Ok((name.trim().to_owned(), email.trim().to_owned()))
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Self {
        Self::Failed(error.into())
    }
}
