"""Running a file's reader, so that any exception in it names the file and costs that file alone."""

from __future__ import annotations

from dataclasses import replace

from phrasedex.base.errors import FileError, PhrasedexError, describe_os_error

from .base import Reading, SourceFile
from .detection import detect
from .formats import FORMATS, Format


def read_here(file: SourceFile, format: Format | None = None) -> Reading:
    """As `read_documents`, but in this process."""
    problems: list[FileError] = []
    has_documents = False
    try:
        format = format or (FORMATS[file.options.format] if file.options.format else detect(file))
        reader = format.load(format.function)
        for found in reader(replace(file, kind=format.name)):
            if not isinstance(found, FileError):
                has_documents = True
                yield found if found.kind else replace(found, kind=format.name)
            elif _is_vital(file, format):
                raise found
            else:
                problems.append(found)
                yield found
    except Exception as error:
        problem = as_problem(file, error)
        yield from give_up(file, format, problem, has_documents or any(each.is_passing for each in problems))
    else:
        if problems and not has_documents and not any(each.is_passing for each in problems):
            yield from _name_alone(file, format)


def give_up(file: SourceFile, format: Format | None, problem: FileError, needs_no_name: bool) -> Reading:
    if _is_vital(file, format):
        raise problem from None
    yield problem
    if not needs_no_name and not problem.is_passing:
        yield from _name_alone(file, format)


def _name_alone(file: SourceFile, format: Format | None) -> Reading:
    if file.size:
        yield file.document("", kind=format.name if format else "")


def _is_vital(file: SourceFile, format: Format | None) -> bool:
    return file.is_named and format is not None and format.is_collection


def as_problem(file: SourceFile, error: Exception) -> FileError:
    """Any exception, as one line that names the file."""
    if isinstance(error, FileError):
        if error.path == str(file.path):
            return error
        problem = FileError(file.path, error.reason, error.line)
        problem.is_passing = error.is_passing
    elif isinstance(error, OSError) and error.errno is not None:
        problem = FileError(file.path, describe_os_error(error))
        problem.is_passing = True
    elif isinstance(error, PhrasedexError):
        problem = FileError(file.path, str(error))
    elif isinstance(error, RecursionError):
        problem = FileError(file.path, "nested too deeply")
    elif isinstance(error, MemoryError):
        problem = FileError(file.path, "needs more memory than there is")
    else:
        detail = " ".join(f"{type(error).__name__}: {error}"[:200].split())
        problem = FileError(file.path, f"its reader failed ({detail})")
    return problem
