//! Nothing of the user's is lost, and nothing is left behind.

use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;

use flate2::{Compression, write::GzEncoder};

use super::{fan, shell};
use crate::support::{Scratch, command};

const MODEL: &str = "init a\na:\na -> a [go]\n";

fn folder() -> Scratch {
    Scratch::new().with("m.kripke", MODEL)
}

#[test]
fn a_descriptor_is_appended_to() {
    for (name, redirection) in
        [("/dev/stdout", ">>"), ("/dev/fd/1", ">>"), ("/dev/stderr", "2>>"), ("/dev/fd/7", "7>>")]
    {
        let folder = folder().with("log", "earlier\n");
        shell(&folder, &format!("musaic model convert m.kripke -o {name} {redirection} log"))
            .exits(0);
        assert_eq!(folder.read("log"), format!("earlier\n{MODEL}"), "{name}");
    }
}

#[test]
fn evidence_on_standard_output_overwrites_no_answer() {
    let folder = folder();
    symlink("/dev/stdout", folder.path("out")).unwrap();
    shell(&folder, "{ musaic check m.kripke -e '<go>true' -o out; echo later; } > log").exits(0);
    assert_eq!(folder.read("log"), format!("holds: <go>true\n{MODEL}later\n"));
}

#[test]
fn a_link_is_written_through_to_a_target_that_is_yet_to_be_made() {
    let folder = folder();
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("sub/second", folder.path("first")).unwrap();
    symlink("target", folder.path("sub/second")).unwrap();
    folder.musaic(&["model", "convert", "m.kripke", "-o", "first"]).exits(0);
    assert_eq!(folder.read("sub/target"), MODEL);
    assert!(folder.path("first").is_symlink() && folder.path("sub/second").is_symlink());

    for (link, target) in [("circle", "circle"), ("astray", "nowhere/target")] {
        symlink(target, folder.path(link)).unwrap();
        folder
            .musaic(&["model", "convert", "m.kripke", "-o", link])
            .exits(2)
            .reports("cannot write");
        assert!(folder.path(link).is_symlink());
    }
}

fn names(folder: &Scratch) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    // A small file whose picture takes long to write.
    let folder = Scratch::new().with("m.aut", "des (0,0,4000000)\n").with("m.dot", "old");
    for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGINT] {
        // What the tests are told to ignore, the command rightly ignores too.
        if shell(&folder, &format!("kill -{signal} $$")).status == 0 {
            continue;
        }
        let args = ["model", "convert", "m.aut", "-o", "m.dot"];
        let mut child = command(&folder.path(""), &args).spawn().unwrap();
        while names(&folder).len() == 2 {
            assert!(child.try_wait().unwrap().is_none(), "it ended without being seen to write");
            std::thread::yield_now();
        }
        assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(names(&folder), ["m.aut", "m.dot"]);
        assert_eq!(folder.read("m.dot"), "old");
    }
}

#[test]
fn a_limit_on_the_size_of_files_leaves_none() {
    let folder = Scratch::new().with("m.aut", "des (0,0,10000)\n");
    assert_ne!(shell(&folder, "ulimit -f 1; musaic model convert m.aut -o m.dot").status, 0);
    assert_eq!(names(&folder), ["m.aut"]);
}

#[test]
fn gzip_may_be_padded_with_zeros() {
    let pack = |text: &str| {
        let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    let (head, tail) = MODEL.split_at(9);
    let convert = |parts: &[&[u8]]| {
        Scratch::new().with("m.gz", parts.concat()).musaic(&["model", "convert", "m.gz"])
    };
    for zeros in [1, 512, 100_000].map(|count| vec![0; count]) {
        assert_eq!(convert(&[&pack(MODEL), &zeros]).exits(0).stdout, MODEL);
        assert_eq!(convert(&[&pack(head), &zeros, &pack(tail), &zeros]).exits(0).stdout, MODEL);
        convert(&[&pack(MODEL), &zeros, b"not gzip at all"]).exits(2).reports("damaged");
        convert(&[&pack(MODEL)[..20], &zeros]).exits(2).reports("damaged");
    }
}

#[test]
fn the_json_answer_of_convert_is_the_model() {
    let folder = Scratch::new().with("m.aut", fan(&["a b", "{c}, \\", "é\u{202e}"]));
    let convert = |args: &[&str]| folder.musaic(&[&["model", "convert"], args].concat()).exits(0);
    let answer = convert(&["m.aut", "--json"]);
    assert_eq!(answer.json()["transition_count"], 3);
    folder.write("m.json", &answer.stdout);
    assert_eq!(convert(&["m.json"]).stdout, convert(&["m.aut"]).stdout);
}
