//! The JDK calls that make a variant unsafe to run, or its result unstable, and the guard that each gets.

use std::sync::LazyLock;

use anyhow::Result;
use regex::bytes::{RegexSet, RegexSetBuilder};

use crate::collect::bytecode::edit::construction::leaves_new_object;
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::format::opcode::{DUP, INVOKESPECIAL};
use crate::collect::bytecode::format::pool::Reference;

const SIDE_EFFECTS: &str = "fdg/nearby/guard/SideEffectGuard";
const NONDETERMINISM: &str = "fdg/nearby/guard/Nondeterminism";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Exit,
    Url,
    Outside,
    SystemClock,
    NewDate,
    NewCalendar,
    FixedClock,
    Chance,
}

/// Patterns for the whole of `owner.name(descriptor)`. The first that matches counts. Nearby's JVM is given them
/// too, for the calls that it makes by reflection, so they must mean the same to `java.util.regex`.
#[rustfmt::skip]
pub const HAZARDS: &[(Hazard, &str)] = &[
    (Hazard::Exit, r"java/lang/(System\.exit|Runtime\.(exit|halt))\(.*"),
    (Hazard::Url, r"java/net/URL\.(openStream|openConnection|getContent)\(\).*"),
    (Hazard::Outside, r"java/io/File\.(delete|renameTo|mkdir|create|set).*"),
    (Hazard::Outside, r"java/io/(FileOutputStream|FileWriter|RandomAccessFile)\.<init>.*"),
    (Hazard::Outside, r"java/(io/PrintStream|io/PrintWriter|util/Formatter)\.<init>\(Ljava/(io/File|lang/String);.*"),
    (Hazard::Outside, r"java/nio/file/Files\.(write|delete|move|copy|create|set|new(Output|BufferedWriter|ByteChannel)).*"),
    (Hazard::Outside, r"java/nio/(channels/\w+\.open|file/FileSystems\.newFileSystem).*"),
    (Hazard::Outside, r"java/util/(logging/(File|Socket)Handler\.<init>|prefs/).*"),
    (Hazard::Outside, r"java/lang/(Runtime\.exec|ProcessBuilder\.start|ProcessHandle\.destroy).*"),
    (Hazard::Outside, r"java/net/(\w*Socket\.|InetAddress\.get(All)?ByName|InetSocketAddress\.<init>|URL\.open|http/).*"),
    (Hazard::Outside, r"javax/(net/\w*SocketFactory\.|net/ssl/\w*SocketFactory\.|naming/InitialContext\.|sql/DataSource\.).*"),
    (Hazard::Outside, r"java/(sql/DriverManager\.getConnection|rmi/|awt/Desktop\.).*"),
    (Hazard::SystemClock, r"java/lang/System\.(currentTimeMillis|nanoTime)\(.*"),
    (Hazard::NewDate, r"java/util/Date\.<init>\(\)V"),
    (Hazard::NewCalendar, r"java/util/(Gregorian)?Calendar\.getInstance\(.*"),
    (Hazard::NewCalendar, r"java/util/GregorianCalendar\.<init>\((L.*)?\)V"),
    (Hazard::FixedClock, r"java/time/(.*\.(now|dateNow)\((Ljava/time/ZoneId;)?\)|Clock\.system).*"),
    (Hazard::Chance, r"java/.*Random\w*\.(next|ints|longs|doubles).*"),
    (Hazard::Chance, r"java/(lang/(Strict)?Math\.random|util/UUID\.randomUUID|util/Collections\.shuffle).*"),
    (Hazard::Chance, r"java/lang/System\.identityHashCode.*"),
];

impl Hazard {
    /// In `fdg.nearby.reflect.Hazard`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exit => "EXIT",
            Self::Url => "URL",
            Self::Outside => "OUTSIDE",
            Self::SystemClock => "SYSTEM_CLOCK",
            Self::NewDate => "NEW_DATE",
            Self::NewCalendar => "NEW_CALENDAR",
            Self::FixedClock => "FIXED_CLOCK",
            Self::Chance => "CHANCE",
        }
    }

    fn of(Reference { owner, name, descriptor }: &Reference) -> Option<Self> {
        static PATTERNS: LazyLock<RegexSet> = LazyLock::new(|| {
            let whole = HAZARDS.iter().map(|(_, pattern)| format!("^(?:{pattern})$"));
            RegexSetBuilder::new(whole).unicode(false).build().expect("the patterns are valid")
        });
        let call = owner.starts_with("java").then(|| format!("{owner}.{name}{descriptor}"))?;
        PATTERNS.matches(call.as_bytes()).iter().next().map(|first| HAZARDS[first].0)
    }
}

pub struct Hazards;

impl Probe for Hazards {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, _) in editor.instructions().filter(|(_, instruction)| instruction.is_call()) {
            let called = editor.reference(index)?;
            let Some(hazard) = Hazard::of(&called) else { continue };
            match hazard {
                Hazard::Exit => _ = editor.before(index).call(SIDE_EFFECTS, "exit", "()V"),
                Hazard::Url => {
                    _ = editor.before(index).op(DUP).call(SIDE_EFFECTS, "open", "(Ljava/net/URL;)V")
                }
                Hazard::Outside => _ = editor.before(index).call(SIDE_EFFECTS, "outside", "()V"),
                Hazard::SystemClock => {
                    _ = editor.instead(index).call(NONDETERMINISM, &called.name, &called.descriptor)
                }
                Hazard::NewDate => {
                    _ = editor.instead(index).call(NONDETERMINISM, "currentTimeMillis", "()J").member(
                        INVOKESPECIAL,
                        &called.owner,
                        "<init>",
                        "(J)V",
                    )
                }
                Hazard::NewCalendar if called.name == "<init>" && !leaves_new_object(editor, index)? => {
                    continue;
                }
                Hazard::NewCalendar => {
                    editor.after(index).op(DUP).call(NONDETERMINISM, "present", "(Ljava/util/Calendar;)V");
                }
                Hazard::FixedClock => _ = editor.before(index).call(NONDETERMINISM, "fixedClock", "()V"),
                Hazard::Chance => _ = editor.before(index).call(NONDETERMINISM, "chance", "()V"),
            }
        }
        Ok(())
    }
}
