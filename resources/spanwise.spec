# PyInstaller's recipe for `python tasks.py bundle`.
from pathlib import Path

root = Path(SPECPATH).parent
packages = ("solver", "gui", "resources")
# Tabs, verbs and examples are imported by name, so the analysis cannot find them by itself.
modules = [
    ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
    for package in packages[:2]
    for path in (root / package).rglob("*.py")
]
data = [(root / "resources" / name, f"resources/{name}") for name in ("examples", "icons")]

analysis = Analysis(
    [str(root / "main.py")],
    pathex=[str(root)],
    hiddenimports=[*modules, "resources"],
    datas=[*data, (root / "docs", "resources/manual"), (root / "LICENSE", ".")],
    excludes=["tkinter", "matplotlib", "pandas", "IPython", "pytest", "mypy"],
    # As source files, which Numba needs to cache its kernels.
    module_collection_mode=dict.fromkeys(packages, "py"),
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="spanwise",
    hide_console="hide-early",
)
COLLECT(program, analysis.binaries, analysis.datas, name="spanwise")
