"""`spanwise inspect`"""

from argparse import ArgumentParser

from solver.cli.flags.reading import import_options
from solver.cli.verb import Call, Outcome
from solver.formats.imported import project_summary
from solver.studies.sources import open_source


def add_flags(parser: ArgumentParser) -> None:
    """The flags for reading files, which every verb has, are all that it needs."""


def run(call: Call) -> Outcome:
    args = call.args
    opened = open_source(args.source, import_options(args))
    found = opened.imported or project_summary(opened.project, args.source)
    blade = found.blade
    choices = {each.option: list(each.values) for each in found.choices if each.option in args}
    parts = found.account
    data = {
        "format": found.kind,
        "length_m": found.length,
        "mass_kg": blade and blade.total_mass,
        "sections": blade and blade.position.size,
        "choices": choices,
        **parts,
    }
    blocks = {name.capitalize(): lines for name, lines in parts.items()}
    blocks |= {f"Choices for --{option}": values for option, values in choices.items()}
    text = [f"{found.file}: {found.kind}"]
    text += ["\n  ".join([name, *lines]) for name, lines in blocks.items() if lines]
    return Outcome(data, "\n\n".join(text), opened.warnings, opened.project)
