//! fdg's end of `fdg.agent.Agent`: the flags that put it in a JVM, and the named pipes that it talks through.

use std::fs::{self, File, Permissions};
use std::io::{self, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use nix::sys::stat::Mode;
use nix::unistd::mkfifo;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::protocol::{FromJvm, ToJvm};
use super::toolchain::Toolchain;

/// Far above any class file or coverage, so that a damaged message cannot ask for all memory.
const LARGEST_FIELD: usize = 256 << 20;

/// Takes a name such as `a/b/C` and its class file, and gives the class to load in its place.
pub type Rewrite = Arc<dyn Fn(&str, &[u8]) -> Option<Vec<u8>> + Send + Sync>;

/// Takes in the agents of any number of JVMs, until it is dropped.
pub struct AgentServer {
    folder: TempDir,
    is_closed: Arc<AtomicBool>,
}

/// The two pipes to one JVM's agent. Dropping it ends the JVM.
pub struct AgentPipe {
    from_jvm: BufReader<File>,
    to_jvm: File,
}

/// What an agent is told at the start. `fdg.agent.Welcome` says what each part is for.
#[derive(Clone, Default)]
pub struct Welcome {
    pub classes: Vec<String>,
    pub lines: usize,
    pub slots: usize,
    pub timeout: Duration,
    pub late_properties: Vec<(String, String)>,
    pub fatal: Vec<String>,
    pub measured: Vec<String>,
    pub requests: Vec<String>,
    pub steps: Vec<Step>,
    pub runs_alone: bool,
}

/// One test as a JVM ran it: `fdg.launch.Step`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    pub id: String,
    pub root: String,
    /// An index into the requests.
    pub request: usize,
}

pub struct Received {
    pub kind: FromJvm,
    fields: Vec<Vec<u8>>,
}

impl AgentServer {
    /// `serve` gets a thread of its own for each JVM.
    pub fn open(serve: impl Fn(AgentPipe) + Send + Sync + 'static) -> Result<Self> {
        let folder =
            tempfile::Builder::new().prefix("fdg-").permissions(Permissions::from_mode(0o700)).tempdir();
        let folder = folder.context("cannot make a temporary folder. Check TMPDIR")?;
        let (path, is_closed) = (folder.path().to_owned(), Arc::new(AtomicBool::new(false)));
        offer(&path, 0).with_context(|| format!("cannot make a named pipe in {}", path.display()))?;
        let (closed, serve) = (is_closed.clone(), Arc::new(serve));
        thread::spawn(move || {
            for number in 0.. {
                // This waits until a JVM opens the other end.
                let Ok(from_jvm) = File::open(path.join(format!("{number}.up"))) else { return };
                if closed.load(Ordering::SeqCst) || offer(&path, number + 1).is_err() {
                    return;
                }
                let (down, serve) = (path.join(format!("{number}.down")), serve.clone());
                thread::spawn(move || {
                    if let Ok(to_jvm) = File::options().write(true).open(down) {
                        serve(AgentPipe { from_jvm: BufReader::with_capacity(64 << 10, from_jvm), to_jvm });
                    }
                });
            }
        });
        Ok(Self { folder, is_closed })
    }

    /// Where its pipes are, for `fdg.agent.Rewriter`.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// `label`, which has no comma, comes back in the agent's first message.
    pub fn jvm_flags(&self, toolchain: &Toolchain, label: &str) -> Result<[String; 2]> {
        Ok([
            format!("-Xbootclasspath/a:{}", toolchain.core()?.display()),
            format!(
                "-javaagent:{}={label},{}",
                toolchain.agent_jar()?.display(),
                self.folder.path().display()
            ),
        ])
    }

    /// Rewrites the welcome's classes for each JVM, and does nothing else.
    pub fn rewriting(welcome: Welcome, rewrite: Rewrite) -> Result<Self> {
        Self::open(move |mut pipe| {
            while let Ok(Some(message)) = pipe.receive() {
                match message.kind {
                    FromJvm::Hello => pipe.welcome(&welcome),
                    FromJvm::Launch | FromJvm::Turn => pipe.send(ToJvm::Proceed, &[""]),
                    FromJvm::Rewrite => pipe.rewrite(&message, &*rewrite),
                    _ => {}
                }
            }
        })
    }
}

impl Drop for AgentServer {
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::SeqCst);
        // Opened both ways, a pipe does not wait, and wakes the threads that wait for a JVM.
        let entries = fs::read_dir(self.folder.path()).into_iter().flatten().flatten();
        let open = |entry: fs::DirEntry| {
            let pipe = File::options().read(true).write(true).open(entry.path());
            fs::remove_file(entry.path()).and(pipe)
        };
        entries.map(open).for_each(drop);
    }
}

/// The JVM waits for the pipe that it writes to, so that one comes last.
fn offer(folder: &Path, number: usize) -> nix::Result<()> {
    ["down", "up"].iter().try_for_each(|way| mkfifo(&folder.join(format!("{number}.{way}")), Mode::S_IRWXU))
}

impl AgentPipe {
    /// `None` once the JVM has ended.
    pub fn receive(&mut self) -> Result<Option<Received>> {
        let mut fields = match read_fields(&mut self.from_jvm) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
            read => read?,
        };
        ensure!(!fields.is_empty(), "a JVM sent an empty message");
        let kind = FromJvm::of(&String::from_utf8_lossy(&fields.remove(0)))?;
        Ok(Some(Received { kind, fields }))
    }

    pub fn send(&mut self, kind: ToJvm, fields: &[impl AsRef<[u8]>]) {
        let word = kind.word();
        let mut bytes = (fields.len() as u32 + 1).to_be_bytes().to_vec();
        for field in [word.as_bytes()].into_iter().chain(fields.iter().map(AsRef::as_ref)) {
            bytes.extend((field.len() as u32).to_be_bytes());
            bytes.extend(field);
        }
        // If the JVM has ended, the next `receive` says so.
        let _ = self.to_jvm.write_all(&bytes);
    }

    pub fn welcome(&mut self, welcome: &Welcome) {
        let pairs = |pairs: &[(String, String)]| {
            Vec::from_iter(pairs.iter().flat_map(|(name, value)| [&**name, value])).join("\0")
        };
        // A test's name can hold anything, and `Step.steady` leaves the separator out too.
        let step = |Step { id, root, request }: &Step| format!("{}\0{root}\0{request}", id.replace('\0', ""));
        let fields = [
            welcome.classes.join("\0"),
            welcome.lines.to_string(),
            welcome.slots.to_string(),
            welcome.timeout.as_secs().to_string(),
            pairs(&welcome.late_properties),
            Vec::from_iter(welcome.steps.iter().map(step)).join("\0"),
            welcome.fatal.join("\0"),
            welcome.measured.join("\0"),
            welcome.requests.join("\0"),
            welcome.runs_alone.to_string(),
        ];
        self.send(ToJvm::Welcome, &fields);
    }

    pub fn rewrite(&mut self, request: &Received, rewrite: impl Fn(&str, &[u8]) -> Option<Vec<u8>>) {
        let rewritten = request.fields.get(1).and_then(|bytes| rewrite(&request.text(0), bytes));
        self.send(ToJvm::Class, &[rewritten.unwrap_or_default()]);
    }
}

fn read_fields(input: &mut impl Read) -> io::Result<Vec<Vec<u8>>> {
    fn length(input: &mut impl Read) -> io::Result<usize> {
        let mut bytes = [0; 4];
        input.read_exact(&mut bytes)?;
        let length = u32::from_be_bytes(bytes) as usize;
        if length <= LARGEST_FIELD {
            Ok(length)
        } else {
            Err(io::Error::other("a JVM sent a damaged message"))
        }
    }
    let field = |input: &mut _| {
        let mut bytes = vec![0; length(input)?];
        Read::read_exact(input, &mut bytes).map(|()| bytes)
    };
    (0..length(input)?).map(|_| field(input)).collect()
}

impl Received {
    pub fn text(&self, index: usize) -> String {
        self.fields.get(index).map(|field| String::from_utf8_lossy(field).into_owned()).unwrap_or_default()
    }

    pub fn list(&self, index: usize) -> Vec<String> {
        let field = self.text(index);
        if field.is_empty() { Vec::new() } else { field.split('\0').map(str::to_owned).collect() }
    }

    pub fn pairs(&self, index: usize) -> Vec<(String, String)> {
        self.list(index).as_chunks().0.iter().map(|[name, value]| (name.clone(), value.clone())).collect()
    }
}
