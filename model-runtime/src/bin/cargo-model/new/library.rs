//! Where a new crate takes `model-runtime` from.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use serde_json::Value;
use toml::Table;

const NAME: &str = env!("CARGO_PKG_NAME");
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub enum Library {
    /// With `branch`, `tag` or `rev`, and its value.
    Git(String, Option<(String, String)>),
    /// With the folder of `model-macros`, where cargo would not find that by itself.
    Folder(String, Option<String>),
    CratesIo,
}

impl Library {
    /// The source that this program was installed from, or else the folder that it was built in.
    pub fn of_this_program() -> Result<Self, String> {
        match installed_source().as_deref().and_then(|source| source.split_once('+')) {
            Some(("git", address)) => {
                let address = address.split('#').next().unwrap_or(address);
                let (url, query) = address.split_once('?').unwrap_or((address, ""));
                let reference = form_urlencoded::parse(query.as_bytes()).into_owned().next();
                Self::git(url, reference)
            }
            Some(("registry", address)) if address.ends_with("/crates.io-index") => Ok(Self::CratesIo),
            _ => Self::folder(Path::new(env!("CARGO_MANIFEST_DIR"))).map_err(|cause| {
                format!("this program's own source is gone ({cause}); say where it is with --git URL or --path DIR")
            }),
        }
    }

    pub fn git(url: &str, reference: Option<(String, String)>) -> Result<Self, String> {
        if !url.contains("://") {
            return Err(format!("`{url}` is not a URL; write it as https://HOST/…, ssh://git@HOST/… or file:///…"));
        }
        Ok(Self::Git(url.to_owned(), reference))
    }

    /// The library's own folder, or the one that holds it.
    pub fn folder(given: &Path) -> Result<Self, String> {
        let found = [given.to_owned(), given.join(NAME), given.join(format!("{NAME}-{VERSION}"))]
            .into_iter()
            .find_map(|folder| Some((manifest_of(NAME, &folder)?, folder.canonicalize().ok()?)));
        let (manifest, folder) = found.ok_or_else(|| format!("`{}` does not hold {NAME}", given.display()))?;
        // A package asks a registry for its macros. Those unpacked beside it are the ones that are meant.
        let version = manifest["package"].get("version").and_then(toml::Value::as_str);
        let macros = version.map(|version| folder.with_file_name(format!("model-macros-{version}")));
        let macros = macros.filter(|macros| manifest_of("model-macros", macros).is_some());
        Ok(Self::Folder(as_text(folder)?, macros.map(as_text).transpose()?))
    }

    /// The end of a manifest's `[dependencies]`.
    pub fn dependency(&self) -> String {
        let entry = |key: &str, value: &str| format!("{key} = {}", Value::from(value));
        let (source, macros) = match self {
            Self::Git(url, None) => (entry("git", url), None),
            Self::Git(url, Some((key, value))) => (format!("{}, {}", entry("git", url), entry(key, value)), None),
            Self::Folder(path, macros) => (entry("path", path), macros.as_deref()),
            Self::CratesIo => (entry("version", VERSION), None),
        };
        let patch = macros.map(|path| format!("\n\n[patch.crates-io]\nmodel-macros = {{ {} }}", entry("path", path)));
        format!("{NAME} = {{ {source}, features = [\"server\"] }}{}", patch.unwrap_or_default())
    }
}

impl fmt::Display for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Git(place, _) | Self::Folder(place, _) => place,
            Self::CratesIo => "crates.io",
        })
    }
}

/// `cargo install` lists what it has put in `bin`, beside that folder: `"NAME VERSION (SOURCE)" = [PROGRAMS]`.
fn installed_source() -> Option<String> {
    let program = std::env::current_exe().ok()?;
    let installed = read_toml(&program.parent()?.with_file_name(".crates.toml"))?;
    let own = format!("{NAME} {VERSION} (");
    let mut packages = installed.get("v1")?.as_table()?.keys();
    packages.find_map(|package| Some(package.strip_prefix(&own)?.strip_suffix(')')?.to_owned()))
}

fn manifest_of(package: &str, folder: &Path) -> Option<Table> {
    let manifest = read_toml(&folder.join("Cargo.toml"))?;
    (manifest.get("package")?.get("name")?.as_str()? == package).then_some(manifest)
}

fn read_toml(file: &Path) -> Option<Table> {
    toml::from_str(&fs::read_to_string(file).ok()?).ok()
}

fn as_text(path: PathBuf) -> Result<String, String> {
    path.into_os_string().into_string().map_err(|path| format!("cargo needs a UTF-8 path, not `{}`", path.display()))
}
