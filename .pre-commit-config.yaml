# The hooks run the tools of the active environment, so they have the same versions as in .ci/run.
# Install them with `pip install ".[lint]" && pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, pyi]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(python|benchmarks)/.*\.pyi?$
        pass_filenames: false
      - id: clang-format
        name: clang-format
        entry: clang-format -i
        language: system
        files: ^(cpp|tests/core)/.*\.[ch]pp$
