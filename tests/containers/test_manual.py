"""The manual's commands for Docker Compose, as they are written."""
import re
import shutil

import pytest
from harness import ROOT
from harness.engine import CENTRE, ENGINE_PATIENCE, PREFIX, Project
from harness.manual import Shell, all_commands


@pytest.mark.slow
def test_the_manuals_commands_deploy_back_up_and_restore_a_site(tmp_path):
    lines = [line for page in ("deploying.md", "operations.md")
             for line, _ in all_commands(ROOT / "docs" / page)
             if re.match(r"docker (compose|volume) |pentone\(\) |pentone init |mkdir ", line)]
    # Another name, as a real site may have the manual's; and a host that exists.
    lines = [line.replace("dispatch", PREFIX + "manual").replace("centre.example", CENTRE)
             for line in lines]
    function, *lines = lines
    with Shell(tmp_path, patience=ENGINE_PATIENCE) as shell:
        shutil.copy(ROOT / "examples/demo.yaml", shell.folder / "site.yaml")
        project = Project(shell.folder / (PREFIX + "manual"), "manual")
        try:
            for line in lines:
                shell.run(f"{function}\n{line}")
                if line.startswith("pentone init"):
                    project.confine()
            project.wait_until_healthy()

            assert "billing" in project.pentone("token", "list").stdout
            assert "ann" in project.compose("exec", "console", "console-gateway", "user",
                                            "list").stdout
        finally:
            project.remove()
