site_name: roth
site_description: Exact linear algebra over finite fields, number fields and the integers, and the distances of codes
theme:
  name: readthedocs
  highlightjs: false
nav:
  - index.md
  - tutorial.md
  - matrix.md
  - conventions.md
  - domains.md
  - integers.md
  - polynomials.md
  - sets.md
  - modules.md
  - number-fields.md
  - counterexample.md
  - codes.md
  - quantum.md
  - proofs.md
  - equivalence.md
  - searching.md
  - best-codes.md
  - long-searches.md
  - sparse.md
  - batches.md
  - files.md
  - formats.md
  - papers.md
  - references.md
  - performance.md
  - reference.md
  - architecture.md
  - building.md
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_options:
              warn_missing_types: false
            filters: ["!^_"]
            inherited_members: true
            show_bases: false
            show_root_heading: true
            show_source: false
