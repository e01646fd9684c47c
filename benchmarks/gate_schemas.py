"""Validates the gate's output against the formats' published schemas.

    python benchmarks/gate_schemas.py PROJECT --sarif sarif-schema-2.1.0.json \
        --gitlab codeclimate.json --junit junit-10.xsd

The schemas come from oasis-tcs/sarif-spec, GitLab's app/validators/json_schemas and Jenkins's
xunit plugin. The JUnit check needs `pip install xmlschema`.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import jsonschema


def output(project: Path, name: str) -> str:
    command = [sys.executable, "-m", "faultcast", "check", project, "--max-cyclomatic", "5"]
    done = subprocess.run([*command, "--format", name], capture_output=True, text=True)
    if done.returncode != 1:
        raise SystemExit(f"name a project that has findings\n{done.stderr}")
    return done.stdout


def validate(document: object, schema_file: Path) -> None:
    schema = json.loads(schema_file.read_bytes())
    jsonschema.validate(document, schema, format_checker=jsonschema.FormatChecker())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    for name in ("sarif", "gitlab", "junit"):
        parser.add_argument(f"--{name}", type=Path, metavar="SCHEMA")
    arguments = parser.parse_args()
    if arguments.sarif:
        document = json.loads(output(arguments.project, "sarif"))
        validate(document, arguments.sarif)
        print(f"SARIF: valid, {len(document['runs'][0]['results'])} results")
    if arguments.gitlab:
        issues = json.loads(output(arguments.project, "gitlab"))
        for issue in issues:
            validate(issue, arguments.gitlab)
        print(f"GitLab: valid, {len(issues)} issues")
    if arguments.junit:
        import xmlschema

        xmlschema.validate(output(arguments.project, "junit").encode(), arguments.junit)
        print("JUnit: valid")


if __name__ == "__main__":
    main()
