- id: faultcast
  name: faultcast
  description: Stop code that is beyond its complexity limits, or cannot be parsed.
  entry: faultcast check
  language: python
  # faultcast passes over files that are not source, and uses all cores by itself.
  types: [file]
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
