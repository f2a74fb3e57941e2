"""The manual's site files are valid, its links lead somewhere, and its references are current."""
import re
import shutil
import subprocess

from harness import ROOT
from harness.manual import PAGES
from harness.site import pentone


def test_every_yaml_example_is_a_valid_site():
    examples = [text for page in PAGES
                for text in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL)]

    assert examples
    for text in examples:
        assert pentone("config", "check", "-", input=text).stderr == ""


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading_that_exist():
    links = {(page.parent / file if file else page, anchor) for page in PAGES for file, anchor
             in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text())}
    headings = {file: anchors(file) for file in {file for file, anchor in links if anchor}}

    assert links and [file for file, _ in links if not file.exists()] == []
    assert [(file, anchor) for file, anchor in links
            if anchor and anchor not in headings[file]] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text()

    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def write_references(folder, proto):
    return subprocess.run([ROOT / "scripts/reference.py", "--output", folder, "--proto", proto],
                          capture_output=True, text=True)


def test_the_references_are_what_the_proto_files_give(tmp_path):
    assert write_references(tmp_path, ROOT / "proto").stderr == ""

    for name in ("api-reference.md", "site-reference.md"):
        current = (tmp_path / name).read_text() == (ROOT / "docs" / name).read_text()
        assert current, "run scripts/reference.py"


def test_a_field_without_a_comment_is_refused(tmp_path):
    shutil.copytree(ROOT / "proto/pentone", tmp_path / "pentone")
    with (tmp_path / "pentone/v1/patch.proto").open("a") as file:
        file.write("// New.\nmessage Novelty {\n  string name = 1;\n}\n")

    done = write_references(tmp_path, tmp_path)
    assert (done.returncode, done.stderr) == (1, "These have no comment: Novelty.name\n")
