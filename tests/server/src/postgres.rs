//! A throwaway PostgreSQL.

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// `nobody`, who runs the server if the tests run as root.
const NOBODY: u32 = 65534;
const PASSWORD: &str = "test-password";
/// Runs the server until standard input ends, then stops it as a crash would. Unless a line came, it clears up.
const KEEPER: &str = r#""$@" & read -r keep; kill -QUIT $!; wait; [ -n "$keep" ] || rm -rf "$PWD""#;

/// A server on loopback. It stops when it is dropped, or when this process ends.
#[derive(Debug)]
pub struct Postgres {
    keeper: Option<Child>,
    folder: TempDir,
    address: SocketAddr,
    settings: Vec<String>,
}

fn next_number() -> u32 {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    COUNT.fetch_add(1, Ordering::Relaxed) + 1
}

/// A program of the newest version that Debian has installed, or else the one on the path.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    versions.map(|version| version.path().join("bin").join(name)).filter(|it| it.exists()).max().unwrap_or(name.into())
}

#[track_caller]
fn succeeded(output: &Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).trim_end().to_owned()
}

impl Postgres {
    /// The one that tests share, each with a database of its own.
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<Postgres> = LazyLock::new(|| Postgres::start(&["fsync=off", "max_connections=500"]));
        &SHARED
    }

    /// Starts one with these `name=value` settings.
    pub fn start(settings: &[&str]) -> Self {
        let mut postgres = Self::prepare(settings);
        postgres.resume();
        postgres
    }

    /// Starts one that takes only TLS. Its certificate is signed by `authority.pem` in its folder, and not by `other.pem`.
    pub fn start_with_tls() -> Self {
        let mut postgres = Self::prepare(&["ssl=on", "ssl_cert_file=../server.pem", "ssl_key_file=../server.key"]);
        let signed = format!(
            "-CA authority.pem -CAkey authority.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:{}",
            postgres.address.ip()
        );
        for (name, more) in [("authority", ""), ("other", ""), ("server", &signed)] {
            let line = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
            );
            succeeded(&postgres.as_owner("openssl".into()).args(line.split_whitespace()).output().unwrap());
        }
        std::fs::write(postgres.path().join("data/pg_hba.conf"), "hostssl all all 127.0.0.0/8 scram-sha-256\n")
            .unwrap();
        postgres.resume();
        postgres
    }

    fn prepare(settings: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        if folder.path().metadata().unwrap().uid() == 0 {
            chown(&folder, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        // On a loopback address of its own, nothing else takes its port while it is down.
        let [.., high, low] = std::process::id().to_be_bytes();
        let own = Ipv4Addr::new(127, high, low, u8::try_from(next_number() % 250 + 2).unwrap());
        let address = TcpListener::bind((own, 0)).unwrap().local_addr().unwrap();
        let postgres =
            Self { keeper: None, folder, address, settings: settings.iter().map(|it| (*it).to_owned()).collect() };
        std::fs::write(postgres.path().join("password"), PASSWORD).unwrap();
        // As on most servers, text is not ordered by its bytes.
        let line = "-D data -U tester --pwfile password -A scram-sha-256 -E UTF8 --locale C --locale-provider icu --icu-locale en -N";
        succeeded(
            &postgres
                .as_owner(program("initdb"))
                .args(line.split(' '))
                .output()
                .expect("PostgreSQL is missing; see tests/run"),
        );
        postgres
    }

    fn as_owner(&self, program: PathBuf) -> Command {
        let mut command = Command::new(program);
        if self.path().metadata().unwrap().uid() == NOBODY {
            command.uid(NOBODY).gid(NOBODY);
        }
        command.current_dir(self.path()).env_remove("HOME");
        command
    }

    /// Its folder.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Starts the server on the data that it has, and waits until it answers.
    pub fn resume(&mut self) {
        let own = [format!("listen_addresses={}", self.address.ip()), format!("port={}", self.address.port())];
        let settings = own.iter().chain(&self.settings).flat_map(|setting| ["-c", setting]);
        let log = std::fs::File::create(self.path().join("log")).unwrap();
        let mut command = self.as_owner("sh".into());
        command.args(["-c", KEEPER, "sh"]).arg(program("postgres")).args(["-D", "data", "-k", ""]).args(settings);
        self.keeper = Some(command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log).spawn().unwrap());
        let started = Instant::now();
        while !Self::psql(&self.url("postgres"), "SELECT").status.success() {
            let log = || std::fs::read_to_string(self.path().join("log")).unwrap();
            assert!(started.elapsed() < Duration::from_mins(1), "{}", log());
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Stops the server with no checkpoint and no goodbye to its clients.
    pub fn crash(&mut self) {
        if let Some(mut keeper) = self.keeper.take() {
            let _ = std::io::Write::write_all(keeper.stdin.as_mut().unwrap(), b"keep\n");
            let _ = keeper.wait();
        }
    }

    /// The URL of a database on it.
    pub fn url(&self, database: &str) -> String {
        format!("postgres://tester:{PASSWORD}@{}/{database}", self.address)
    }

    /// The URL of a new, empty database.
    pub fn new_database(&self) -> String {
        let name = format!("site_{}", next_number());
        Self::sql(&self.url("postgres"), &format!("CREATE DATABASE {name}"));
        self.url(&name)
    }

    /// Runs a statement, and returns what it prints.
    #[track_caller]
    pub fn sql(url: &str, statement: &str) -> String {
        succeeded(&Self::psql(url, statement))
    }

    fn psql(url: &str, statement: &str) -> Output {
        Command::new(program("psql")).args(["-XAtq", "-d", url, "-c", statement]).output().unwrap()
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.crash();
    }
}
