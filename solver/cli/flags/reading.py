"""Flags that supply what an imported file lacks, or resolve its ambiguities."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from solver.cli.flags.overrides import field_options
from solver.cli.flags.targets import add_target_flags, target_options
from solver.core.errors import InputError
from solver.formats.options import ImportOptions, flag_of


def _pair(text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    if not (key.strip() and value.strip()):
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return key.strip().lower().replace(" ", "_").replace("-", "_"), value.strip()


def add_import_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--length", **field_options(ImportOptions, "length"))
    add("--hub-radius", **field_options(ImportOptions, "hub_radius"))
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--table", metavar="NAME", help="one of several tables on a sheet: its number or title")
    add(
        "--positions-from",
        choices=("root", "hub", "tip"),
        help="what a table's positions are measured from; hub is the rotor axis",
    )
    add("--matrix-order", choices=("beamdyn", "vabs"), help="the order of section matrix terms")
    add("--extra-mass", choices=("add", "ignore"), help="for a blade's further columns of mass")
    add("--set", metavar="SET.SUBSET", help="the set of a HAWC2 st file, such as 1.2")
    for flag, value, purpose in (
        ("--column", "HEADING", "the column for a quantity: its heading, its number or none"),
        ("--unit", "UNIT", "the unit of a column, such as position=mm"),
    ):
        add(flag, type=_pair, action="append", default=[], metavar=f"NAME={value}", help=purpose)
    add("--decimal", choices=("point", "comma"), help="the decimal mark, if 1,234 is ambiguous")
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="of a log's dates, if they are unclear")
    add("--time-unit", choices=("s", "ms", "us", "min", "h", "d"), help="of a log's time column")
    add_target_flags(parser)


def import_options(args: Namespace) -> ImportOptions:
    options = ImportOptions(
        sheet=args.sheet,
        table=args.table,
        positions_from=args.positions_from,
        matrix_order=args.matrix_order,
        extra_mass=args.extra_mass,
        set=args.set,
        columns=dict(args.column),
        units=dict(args.unit),
        decimal=args.decimal,
        time_unit=args.time_unit,
        date_order=args.date_order,
        **target_options(args),
    )
    for name in ("length", "hub_radius"):
        try:
            options = options.replace(**{name: getattr(args, name)})
        except InputError as error:
            raise InputError(error.cause, place=flag_of(name)) from error
    if options.columns or options.units:
        from solver.formats.routing import check_flag_names  # Projects open without the readers.

        check_flag_names(options)
    return options
