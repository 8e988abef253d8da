"""The example in docs/architecture.md, added to a copy of the package and run."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from drives import RPM, own_drive
from pytest import approx

ROOT = Path(__file__).parents[1]
SCRIPT = """
import json, sys, twin
scenario = twin.load(json.loads(sys.argv[1]))
print(json.dumps([twin.simulate(scenario, exact=exact).to_dict() for exact in (False, True)]))
"""


def add_the_example(folder):
    shutil.copytree(ROOT / "twin", folder / "twin")
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    *files, key = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    for source in files:
        (folder / source.splitlines()[0].removeprefix("# ")).write_text(source, encoding="utf-8")
    schema, header = folder / "twin" / "scenario" / "schema.py", "class Settings(Section):\n"
    added = f"from twin.scenario.ring_damper import RingDamperSection\n{header}    {key}"
    schema.write_text(schema.read_text(encoding="utf-8").replace(header, added), encoding="utf-8")


def test_a_new_component_is_one_file_of_physics_and_its_keys(tmp_path):
    add_the_example(tmp_path)
    # The speed rises and falls by ramps, so the ring always comes to a steady slip.
    steps = [
        {"run": "20 s", "speed": "-1000 rpm", "ramp": "10 s"},
        {"rest": "20 s", "ramp": "10 s"},
    ]
    damper = {"inertia": "3 kg m^2", "damping": "60 Nm s/rad"}
    scenario = own_drive("speed", steps, duty={"duration": "820 s"}, ring_damper=damper)
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, json.dumps(scenario)],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr

    speed = 200 * RPM
    ring_torque, lag = 3 * speed / 10, 3 / 60
    for result in json.loads(done.stdout):
        energy = result["energy"]
        assert energy["damper_loss"] == approx(41 * ring_torque**2 / 60 * (10 - lag), rel=2e-3)
        assert energy["stored"] == approx((3 + 2 + 0.02 * 25) * speed**2 / 2, rel=1e-3)
        assert abs(energy["residual"]) < 1e-4
        assert "ring_damper.damping" in [parameter["name"] for parameter in result["parameters"]]
