"""The findings of a result or a refusal, by their codes."""

import pytest

import salmon_wh
from salmon_wh.findings import stored


def _by_code(findings):
    """Each must also have words, and the same ones after it has been stored."""
    for each in findings:
        again = stored(each.code, each.severity, each.values_as_json())
        assert each.text and (again.text, again.worded("short")) == (each.text, each.worded("short"))
    return {each.code: each for each in findings}


def notes(result):
    """Of one result, or of a list of compositions."""
    return _by_code([note for each in (result if isinstance(result, list) else [result]) for note in each.notes])


def warnings(result):
    return {code: each for code, each in notes(result).items() if each.is_warning}


def reasons(method, *arguments, **options):
    """Why a call is refused, with the findings that those reasons quote."""
    with pytest.raises(salmon_wh.SalmonError) as caught:
        method(*arguments, **options)
    findings = caught.value.findings
    for each in findings:
        for value in each.values.values():
            findings += [part for part in (value if isinstance(value, list) else [value]) if hasattr(part, "code")]
    return _by_code(findings)


def remedies(finding):
    return {each.name: each.value for each in finding.remedy}


def audited(wh, audit):
    """The rows of one audit."""
    return {row["code"]: row for row in wh.findings(audit)}
