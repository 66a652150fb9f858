"""Makes the README's picture from a real run: `make docs`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from rig.browser import chromium

with tempfile.TemporaryDirectory() as folder, chromium() as browser:
    report = Path(folder, "demo.html")
    subprocess.run([sys.executable, "-m", "fairwire", "demo", "--report", report], check=True)
    page = browser.new_page(viewport={"width": 1000, "height": 900}, device_scale_factor=1.5)
    page.goto(report.as_uri())
    player = page.locator("#replay").bounding_box()
    clip = {"x": 0, "y": 0, "width": 1000, "height": player["y"] + player["height"] + 14}
    page.screenshot(path=Path(__file__).with_name("report.png"), clip=clip, full_page=True)
