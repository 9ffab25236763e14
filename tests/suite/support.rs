//! What the tests share: formulas, oracles, and a way to run the command.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clausal::cnf::{Assignment, Cnf, Lit, Var, dimacs};
use clausal::input::Source;
use fastrand::Rng;

/// Which words a language should have.
pub type Definition<'a> = &'a dyn Fn(&str) -> bool;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files below `folder`, sorted.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

pub fn lits<const N: usize>(numbers: [i32; N]) -> [Lit; N] {
    numbers.map(Lit::from_dimacs)
}

pub fn parse(text: &str) -> Cnf {
    dimacs::read(Source::new("text", text.as_bytes())).unwrap().0
}

pub fn to_dimacs(cnf: &Cnf) -> String {
    let mut text = Vec::new();
    dimacs::write(cnf, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn sample(name: &str) -> Cnf {
    dimacs::read(Source::open(root().join("cnf-samples").join(name)).unwrap()).unwrap().0
}

pub fn random_cnf(random: &mut Rng, vars: usize, clauses: usize, max_len: usize) -> Cnf {
    let clause = |_| {
        let len = random.usize(1..=max_len).max(random.usize(1..=max_len));
        (0..len).map(|_| Var::new(random.usize(..vars)).lit(random.bool())).collect::<Vec<_>>()
    };
    (0..clauses).map(clause).collect()
}

/// One pigeon more than `holes`: unsatisfiable.
pub fn pigeonhole(holes: usize) -> Cnf {
    let sits = |pigeon: usize, hole: usize| Var::new(pigeon * holes + hole).positive();
    let mut cnf = Cnf::new();
    for pigeon in 0..=holes {
        cnf.add_clause(&(0..holes).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>());
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |h| (other, h))) {
            cnf.add_clause(&[!sits(pigeon, hole), !sits(other, hole)]);
        }
    }
    cnf
}

/// A random formula that is unsatisfiable, and far too hard for any test to refute.
pub fn hopeless() -> Cnf {
    let mut random = Rng::with_seed(1);
    let lit = |random: &mut Rng| Var::new(random.usize(..900)).lit(random.bool());
    (0..4500).map(|_| [(); 3].map(|()| lit(&mut random))).collect()
}

/// Every model over the formula's variables, by brute force.
pub fn all_models(cnf: &Cnf) -> Vec<Assignment> {
    let vars = cnf.var_count();
    let row = |bits: u32| (0..vars).map(|i| Var::new(i).lit(bits >> i & 1 == 1)).collect();
    (0..1 << vars).map(row).filter(|model: &Assignment| model.satisfies(cnf)).collect()
}

pub fn pick(random: &mut Rng, characters: &str) -> char {
    char::from(*random.choice(characters.as_bytes()).unwrap())
}

/// Every word of up to `longest` of these characters, the shorter first.
pub fn words(alphabet: &str, longest: usize) -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(
            words
                .iter()
                .flat_map(|word| alphabet.chars().map(move |c| format!("{word}{c}")))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}

/// A scratch folder, with the samples in it, in which to run the command.
pub struct Desk(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for folder in ["cnf-samples", "examples"] {
            for path in files_in(&root().join(folder)) {
                let copy = desk.0.path().join(path.strip_prefix(root()).unwrap());
                std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
                std::fs::copy(path, copy).unwrap();
            }
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is the arguments, quoted as for a shell.
    pub fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_clausal"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.pipe(line, "")
    }

    pub fn pipe(&self, line: &str, input: impl Into<Vec<u8>>) -> Run {
        Self::finish(self.command(line), input)
    }

    /// Runs a line of `sh`, with `clausal` on its path.
    pub fn shell(&self, line: &str) -> Run {
        let folder = Path::new(env!("CARGO_BIN_EXE_clausal")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        let mut command = std::process::Command::new("sh");
        command.args(["-c", line]).env("PATH", path).current_dir(self.0.path());
        Self::finish(command, "")
    }

    fn finish(command: std::process::Command, input: impl Into<Vec<u8>>) -> Run {
        let output = assert_cmd::Command::from(command).write_stdin(input).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { code: output.status.code().expect("a signal killed it"), out, err }
    }

    /// Each command with all that it printed, for a snapshot.
    pub fn transcript(&self, lines: &[&str]) -> String {
        lines.iter().fold(String::new(), |mut text, line| {
            let Run { code, out, err } = self.run(line);
            _ = writeln!(text, "$ clausal {line}\n{err}{out}[exit {code}]\n");
            text
        })
    }
}
