site_name: reindeer-opt
theme:
  name: readthedocs
  highlightjs: false
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Tutorials: [research.md, tutorial.md]
  - The model: [model.md, extending.md, evidence.md]
  - Using it: [data.md, optima.md, advice.md, saved-runs.md]
  - Reference: [command-reference.md, reference.md, parameters.md]
  - The software: [solver.md, performance.md, contributing.md]
  - Related models:
      - related/README.md
      - related/seals.md
      - related/konik.md
      - related/roe-deer.md
      - related/deer-aspen.md
