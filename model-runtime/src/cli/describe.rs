//! `models` and `schema`.

use clap::Args;

use super::options::Options;
use super::outcome::{Outcome, Stop, say};
use crate::compose::Blueprint;
use crate::compose::error::Source;
use crate::compose::registry::{crate_of, entry_points};
use crate::describe::{Field, Type};
use crate::records::GeneratedFiles;
use crate::records::layout::generated_file;
use crate::schema::Document;

const TYPESCRIPT: &str = "typescript";

#[derive(Args)]
pub(super) struct Models {
    model: Option<String>,
    /// Print the presets and parts as a Mermaid graph
    #[arg(long, requires = "model")]
    graph: bool,
}

impl Models {
    pub(super) fn run(self, options: &Options) -> Outcome {
        match self.model {
            None => list(&options.models()?),
            Some(name) if self.graph => graph(options.model(&name)?),
            Some(name) => show(options.model(&name)?),
        }
    }
}

fn heading(model: &Blueprint) -> String {
    format!("{} {} (crate {})", model.name(), model.version(), crate_of(model.spec.module))
}

fn list(models: &[&Blueprint]) -> Outcome {
    for model in models {
        say!("{}: {}", heading(model), model.presets().collect::<Vec<_>>().join(", "))?;
    }
    for (model, field) in
        models.iter().flat_map(|model| crate::custom_fields::of(model).iter().map(|field| (model.name(), field)))
    {
        say!("custom field {} of {model} ({})", field.name(), field.origin.replace('`', ""))?;
    }
    for entry in entry_points() {
        say!("entry point {} `{}` (crate {})", entry.group.name, entry.name, crate_of(entry.module))?;
    }
    Ok(())
}

fn show(model: &Blueprint) -> Outcome {
    say!("{}\n\nFields", heading(model))?;
    for section in model.sections.iter().filter(|section| section.ty.definition().is_some()) {
        for field in section.ty.fields() {
            let need = if field.is_required() { ", required" } else { "" };
            say!("  {}.{}: {}{need}", section.name, field.name, type_name(field, &field.ty))?;
        }
    }
    say!("\nPresets, in the order that they run")?;
    for (position, preset) in model.presets.iter().enumerate() {
        say!("  {}. {} (crate {})", position + 1, preset.itself.name, crate_of(preset.module))?;
    }
    for preset in model.skipped() {
        let conditions: Vec<_> = preset.only_if.iter().map(|part| part.name).collect();
        say!("  left out: {}, which runs only with {}", preset.itself.name, conditions.join(" and "))?;
    }
    say!("\nParts")?;
    for part in model.parts().into_iter().filter(|part| part.provider != Source::Preset(part.name)) {
        let changers: Vec<_> = part.changed_by.iter().map(ToString::to_string).collect();
        let changed =
            if changers.is_empty() { String::new() } else { format!("; changed by {}", changers.join(", then ")) };
        say!("  {}: provided by {}{changed}", part.name, part.provider)?;
        for (name, source) in &part.contents {
            say!("    {name}, from {source}")?;
        }
    }
    Ok(())
}

pub(super) fn type_name(field: &Field, ty: &Type) -> String {
    match (ty, field.vocabulary) {
        (Type::List(item), _) => format!("list of {}", type_name(field, item)),
        (Type::Map(item), _) => format!("map of {}", type_name(field, item)),
        (_, Some(vocabulary)) => format!("term of {vocabulary}"),
        (Type::Named(_, definition), _) => definition().name.to_owned(),
        _ => Document::Ui.of_type(ty)["input"].as_str().unwrap_or_default().replace("keyword", "text"),
    }
}

fn graph(model: &Blueprint) -> Outcome {
    say!("flowchart LR")?;
    let node = |id: u64, name: &str| match model.presets.iter().position(|preset| preset.itself.id == id) {
        Some(position) => format!("preset{position}[\"{name}\"]"),
        None => format!("part{id:x}([\"{name}\"])"),
    };
    for preset in &model.presets {
        let own = node(preset.itself.id, preset.itself.name);
        say!("    {own}")?;
        for (verb, arrow, parts) in [("provides", "-->", preset.provides), ("modifies", "-.->", preset.modifies)] {
            parts.iter().try_for_each(|part| say!("    {own} {arrow}|{verb}| {}", node(part.id, part.name)))?;
        }
        preset.depends_on.iter().try_for_each(|part| say!("    {} ==>|needed by| {own}", node(part.id, part.name)))?;
    }
    let parts = model.presets.iter().flat_map(|preset| preset.provides);
    let customized =
        |name| model.parts().iter().any(|part| part.name == name && part.changed_by.contains(&Source::Customize));
    for part in parts.filter(|part| customized(part.name)) {
        say!("    customize{{{{customize}}}} -.->|modifies| {}", node(part.id, part.name))?;
    }
    Ok(())
}

#[derive(Args)]
pub(super) struct Schema {
    model: String,
    /// record, draft, mapping, draft-mapping, ui, typescript, or a file that a preset adds
    file: String,
}

impl Schema {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let model = options.model(&self.model)?;
        if self.file == TYPESCRIPT {
            return Ok(say!("{}", super::typescript::of(model)?)?);
        }
        let added = model.get(GeneratedFiles);
        let file = match Document::ALL.into_iter().find(|document| document.name() == self.file) {
            Some(document) => Some(generated_file(model, document)?),
            None => added.and_then(|files| files.get(&self.file)).cloned(),
        };
        let file = file.ok_or_else(|| {
            let mut known: Vec<_> = added
                .map_or(Document::ALL.map(Document::name).into(), |files| files.iter().map(|(name, _)| name).collect());
            known.push(TYPESCRIPT);
            Stop::usage(format!("`{}` has no file `{}`; it has: {}", self.model, self.file, known.join(", ")))
        })?;
        Ok(say!("{file:#}")?)
    }
}
