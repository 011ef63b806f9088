"""A build's report in a few lines, for the terminal and for warnings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ttsselect.corpus_tools.problems import TRUST_TEXT_ADVICE, Fault, Problem
from ttsselect.corpus_tools.report.advice import best_next_step, verdict
from ttsselect.corpus_tools.report.printable import printable
from ttsselect.corpus_tools.report.summary import Report, findings, length_of, length_s

_MOST_FILES_NAMED = 100  # for one reason
_MOST_STRETCHES_NAMED = 2  # of one fault


def summary(report: Report) -> str:
    """The figures, the problems and the verdict."""
    lines = [f"{title.en + ':':<10}{text.en}" for title, text in findings(report).items()]
    lines += problem_lines(report.left_out, report.remarks)
    return "\n".join([*lines, verdict(report)[1].en, best_next_step(report).en])


def problem_lines(left_out: Sequence[Problem], remarks: Sequence[Problem]) -> list[str]:
    """Files are named, and the stretches of long recordings are summed up."""
    lines = []
    for title, problems in (("Left out", left_out), ("Used, but worth a look", remarks)):
        if problems:
            lines.append(f"{title} ({len(problems)}):")
            lines += [f"  {line}" for line in _grouped_lines(problems)]
    if any(problem.fault == Fault.NOT_RECOGNISED for problem in left_out):
        lines.append(f"{TRUST_TEXT_ADVICE}.")
    return list(map(printable, lines))


def _grouped_lines(problems: Sequence[Problem]) -> Iterator[str]:
    names_by_reason, stretches_by_fault = defaultdict(list), defaultdict(list)
    for problem in problems:
        if problem.is_stretch:
            stretches_by_fault[problem.fault].append(problem)
        else:
            names_by_reason[problem.reason].append(problem.name)
    for reason, names in names_by_reason.items():
        more = len(names) - _MOST_FILES_NAMED
        rest = f" and {more} more (see --report)" if more > 0 else ""
        yield f"{', '.join(names[:_MOST_FILES_NAMED])}{rest}: {reason}"
    for fault, alike in stretches_by_fault.items():
        if len(alike) <= _MOST_STRETCHES_NAMED:
            yield from (f"{problem.name}: {problem.reason}" for problem in alike)
        else:
            total_s, longest = sum(map(length_s, alike)), max(alike, key=length_s)
            total = f", {length_of(total_s).en} in all" if total_s else ""
            places = f"{longest.name} and {len(alike) - 1} more{total}"
            yield f"{places} (see --report): {fault.statement.en}"
