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
  - Tutorials: [tutorial.md, research.md]
  - Advice: [data.md, brief.md, capacity.md, compare.md, simulate.md, report.md]
  - The model's optimum: [optimize.md, plans.md, sweeps.md]
  - The model: [model.md, parameters.md, extending.md, crowding.md]
  - The evidence: [validation.md, estimation.md, reproduction.md]
  - Reference:
      [commands.md, command-reference.md, reference.md, saved-runs.md, glossary.md, upgrading.md]
  - The software: [solver.md, performance.md, contributing.md]
  - Related models:
      - related/README.md
      - related/seals.md
      - related/konik.md
      - related/roe-deer.md
      - related/deer-aspen.md
