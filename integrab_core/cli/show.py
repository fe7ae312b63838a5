"""`integrab show`."""

import json

from ..errors import InputError
from ..output.report import Paragraph, describe_system
from ..output.text import render_text
from ..registry import find_backend
from ..result import Result
from ..system import System
from .arguments import Namespace, Parser, add_format, add_system, read_system

SUMMARY = "how the input was read; its weights, where it has any"


def add_arguments(parser: Parser) -> None:
    add_system(parser)
    add_format(parser)
    parser.add_argument("--weights", metavar="u=1,v=1/2", help="fix weights")


def main(arguments: Namespace) -> int:
    print(read_system(arguments).to_dict())
    return 0
