//! A program with a folder of its own.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::Client;

const DATABASE: &str = "REPOSITORY_DATABASE";

/// A repository in a temporary folder, which is the working directory of its commands.
#[derive(Debug)]
pub struct Site {
    program: PathBuf,
    folder: TempDir,
    environment: Vec<(String, String)>,
}

/// How a command ended.
#[derive(Debug)]
pub struct Run {
    /// The exit code.
    pub code: i32,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl Run {
    /// Standard output as JSON.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

impl Site {
    /// A site that has never been used. With `TEST_DATABASE=postgres`, its database is a new one on PostgreSQL.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        let site = Self { program: program.into(), folder: TempDir::new().unwrap(), environment: Vec::new() };
        match std::env::var("TEST_DATABASE").as_deref() {
            Ok("postgres") => site.with(DATABASE, &crate::Postgres::shared().new_database()),
            Ok("sqlite") | Err(_) => site,
            Ok(other) => panic!("TEST_DATABASE is `sqlite` or `postgres`, not `{other}`"),
        }
    }

    /// Sets an environment variable for all its commands.
    #[must_use]
    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.environment.push((name.to_owned(), value.to_owned()));
        self
    }

    /// The URL of its database, unless that is the default.
    pub fn database(&self) -> Option<&str> {
        let set = self.environment.iter().rfind(|(name, _)| name == DATABASE);
        set.map(|(_, url)| url.as_str())
    }

    /// Sets the URL of its database, or goes back to the default.
    #[must_use]
    pub fn with_database(mut self, url: Option<&str>) -> Self {
        self.environment.retain(|(name, _)| name != DATABASE);
        self.environment.extend(url.map(|url| (DATABASE.to_owned(), url.to_owned())));
        self
    }

    /// The folder. The data folder is `data` in it.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes a file into the folder.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    /// A command, not yet started.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command.args(arguments).current_dir(self.path()).envs(self.environment.clone()).stdin(Stdio::null());
        command
    }

    /// Runs a command to its end.
    pub fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Runs a command that must succeed, and returns its output.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let run = self.run(arguments);
        assert_eq!(run.code, 0, "{arguments:?}: {run:#?}");
        run.out
    }

    /// Adds a user, `NAME@example.org`, and returns a token of theirs.
    pub fn token(&self, name: &str, roles: &[&str]) -> String {
        let email = format!("{name}@example.org");
        let roles = roles.iter().flat_map(|role| ["--role", role]);
        self.ok(&["users", "create", name, "--email", &email].into_iter().chain(roles).collect::<Vec<_>>());
        self.ok(&["tokens", "create", name]).trim_end().to_owned()
    }

    /// Starts the server on a free port of loopback. Its log is `server.log` in the folder.
    pub fn serve(&self, options: &[&str]) -> Server {
        let log = std::fs::File::options().create(true).append(true).open(self.path().join("server.log")).unwrap();
        let arguments = [&["serve", "--listen", "127.0.0.1:0"], options].concat();
        let mut process = self.command(&arguments).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let mut server = Server { output: BufReader::new(process.stdout.take().unwrap()), process, url: String::new() };
        let line = server.line();
        let url = line.split_whitespace().find(|word| word.starts_with("http://127.0.0.1:"));
        url.unwrap_or_else(|| panic!("the server said {line:?}\n{}", self.log())).clone_into(&mut server.url);
        server
    }

    /// What its servers have logged.
    pub fn log(&self) -> String {
        std::fs::read_to_string(self.path().join("server.log")).unwrap_or_default()
    }
}

/// A running server. Dropping it kills it, as `kill -9` does.
#[derive(Debug)]
pub struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    /// Its address, with no `/` at the end.
    pub url: String,
}

impl Server {
    /// A client with no token.
    pub fn anonymous(&self) -> Client {
        Client::new(&self.url)
    }

    /// A client with a token.
    pub fn client(&self, token: &str) -> Client {
        self.anonymous().with("Authorization", &format!("Bearer {token}"))
    }

    /// The next line of its standard output.
    pub fn line(&mut self) -> String {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line
    }

    /// Its process id.
    pub fn id(&self) -> u32 {
        self.process.id()
    }

    /// Sends it SIGTERM, and waits for it to end.
    pub fn stop(mut self) -> ExitStatus {
        assert!(Command::new("sh").args(["-c", &format!("kill {}", self.id())]).status().unwrap().success());
        self.process.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
