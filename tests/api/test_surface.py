"""The comparison finds each kind of break, and lets compatible changes pass. Each case runs the real rustdoc."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

from check import released_commits
from surface import Surface
from syntax import Json

RELEASE = """
mod private {
    #[derive(Clone)]
    pub struct Point { pub x: u8 }
    pub struct Handle { pub id: u8 }
    pub enum Internal { One }
}
pub use private::Point;
pub mod prelude { pub use crate::Point; }
#[doc(hidden)]
pub mod for_macros { pub use crate::private::Internal; }
pub fn open() -> private::Handle { todo!() }
pub enum Stage { Draft, Record(u8) }
#[non_exhaustive]
pub enum Error { Gone }
pub struct Service(u8);
impl Service {
    pub const fn read(&self, id: &str) -> Option<Point> { None }
}
pub fn store<T: Clone>(value: T) {}
pub trait Hook { fn before(&self); fn after(&self) {} }
pub struct Id<M>(std::marker::PhantomData<fn() -> M>);
pub struct Owner<M>(Box<M>);
pub fn order() -> std::cmp::Ordering { todo!() }
pub const LIMIT: usize = 1;
#[macro_export]
macro_rules! register { () => {} }
"""

# What is replaced, by what, and the first line of the complaint.
BREAKS = [
    ("pub fn store", "fn store", "function sample::store is gone"),
    ("pub fn store", "#[doc(hidden)] pub fn store", "function sample::store is gone"),
    ("pub use crate::Point;", "", "struct sample::prelude::Point is gone"),
    ("#[macro_export]", "", "macro sample::register is gone"),
    ("id: &str", "id: String", "sample::Service::read() has changed"),
    ("Option<Point>", "Option<Stage>", "sample::Service::read() has changed"),
    ("read(&self", "read(&mut self", "sample::Service::read() has changed"),
    ("pub const fn", "pub fn", "the `const` of sample::Service::read() is gone"),
    ("T: Clone", "T: Clone + Send", "sample::store() has changed"),
    ("LIMIT: usize", "LIMIT: u64", "the value sample::LIMIT has changed"),
    ("Draft,", "Draft, Deleted,", "the exhaustive match on sample::Stage has changed"),
    ("pub enum Stage", "#[non_exhaustive] pub enum Stage", "the exhaustive match on sample::Stage is gone"),
    ("Record(u8)", "Record(u16)", "sample::Stage::Record.0 has changed"),
    ("{ Gone }", "{ Lost }", "sample::Error::Gone is gone"),
    ("pub x: u8", "pub x: u8, pub y: u8", "the literal of sample::Point has changed"),
    ("pub x: u8", "pub x: u8, y: u8", "the literal of sample::Point is gone"),
    ("pub id: u8", "id: u8", "_::Handle.id is gone"),
    ("#[derive(Clone)]", "", "impl core::clone::Clone for sample::Point is gone"),
    ("Service(u8)", "Service(std::rc::Rc<u8>)", "impl core::marker::Send for sample::Service is gone"),
    ("<fn() -> M>", "<M>", "impl core::marker::Send for sample::Id<M> needs M: core::marker::Send"),
    ("cmp::Ordering", "sync::atomic::Ordering", "sample::order() has changed"),
    ("pub trait Hook", "pub unsafe trait Hook", "sample::Hook has changed"),
    ("fn after(&self) {}", "fn after(&self);", "sample::Hook::after has no default"),
    ("fn before(&self);", "fn before(&self); fn during(&self);", "sample::Hook::during has no default"),
    ("fn before(&self);", "fn before(&self); fn with<T>(&self) {}", "dyn sample::Hook is gone"),
]

COMPATIBLE = [
    ("private", "moved"),
    ("pub use private::Point;", "pub use private::{Point, Point as A};"),
    ("{ Gone }", "{ Gone, Busy }"),
    ("Service(u8)", "Service(u8, String)"),
    ("id: &str", "name: &str"),
    ("<T: Clone>(value: T)", "<T>(value: T) where T: Clone"),
    ("pub fn store", "pub fn load() {} pub const fn store"),
    ("fn before(&self);", "fn before(&self) {} fn during(&self) {}"),
    ("Box<M>", "std::marker::PhantomData<fn() -> M>"),
    ("{ One }", "{ Two }"),
    ("usize = 1", "usize = 2"),
]


def document(source: str) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(Path(__file__).resolve().with_name("rustdoc-json")), "--edition=2024", "--crate-name=sample"]
        subprocess.run([*command, "--out-dir", folder, "-"], input=source, text=True, check=True)
        return json.loads(Path(folder, "sample.json").read_bytes())


class Comparison(unittest.TestCase):
    def setUp(self) -> None:
        self.released = Surface(document(RELEASE))

    def breaks_after(self, old: str, new: str) -> list[str]:
        self.assertIn(old, RELEASE)
        return Surface(document(RELEASE.replace(old, new)), self.released).breaks_since(self.released)

    def test_each_break_is_named(self) -> None:
        for old, new, complaint in BREAKS:
            with self.subTest(old=old, new=new):
                self.assertIn(complaint, [text.splitlines()[0] for text in self.breaks_after(old, new)])

    def test_compatible_changes_pass(self) -> None:
        for old, new in COMPATIBLE:
            with self.subTest(old=old, new=new):
                self.assertEqual(self.breaks_after(old, new), [])


class ListOfReleases(unittest.TestCase):
    def test_an_empty_list_is_refused(self) -> None:
        with self.assertRaisesRegex(SystemExit, "lists no release"):
            released_commits("# A comment.\n \n")

    def test_a_commit_that_git_lacks_gets_a_hint(self) -> None:
        with self.assertRaisesRegex(SystemExit, "git fetch --unshallow"):
            released_commits("0" * 40)


if __name__ == "__main__":
    unittest.main()
