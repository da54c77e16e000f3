site_name: Stook
strict: true
theme:
  name: readthedocs
  highlightjs: false # it would be loaded from another site
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - Guides:
      - guides/new-provider.md
      - guides/mend-a-feed.md
      - guides/rights.md
      - guides/raise-the-tier.md
      - guides/work-with-a-provider.md
      - guides/first-delivery.md
      - guides/held-or-failing.md
      - guides/production.md
      - guides/upgrade.md
  - Explanations:
      - console.md
      - harvesting.md
      - mapping.md
      - schemas.md
      - rules.md
      - rights.md
      - dates.md
      - enrichment.md
      - quality.md
      - tiers.md
      - collections.md
      - delivery.md
      - accounts.md
      - operations.md
  - Reference:
      - reference/glossary.md
      - reference/commands.md
      - reference/settings.md
      - reference/problems.md
      - reference/crosswalks.md
      - reference/signals.md
      - reference/python.md
  - For programmers:
      - architecture.md
      - performance.md
      - papers.md
