# `make docs` builds this into build/site. Any warning fails the build.
site_name: hcluster
site_description: Find the holes in points, meshes, images and networks
site_dir: build/site
strict: true
use_directory_urls: false # so that the pages also open from disk
exclude_docs: tools/
hooks: [docs/tools/hooks.py]
watch: [examples, hcluster_mpi]
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the site loads nothing from elsewhere
  palette: { primary: blue grey, accent: orange }
  features: [navigation.tabs, navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - attr_list
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: [docs/tools/parameters.py]
            heading_level: 3
            members: false
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorial:
      - Installing: install.md
      - First steps: tutorial.md
      - Gallery:
          - All examples: gallery.md
          - examples/handles.md
          - examples/pores.md
          - examples/crystal.md
          - examples/phase.md
          - examples/routes.md
          - examples/ranking.md
          - examples/paper.md
          - examples/slurm.md
  - Guides:
      - Ask a question:
          - Find the holes: holes.md
          - Tell holes from noise: significance.md
          - Get angles around loops: angles.md
          - Split a flow: flow.md
          - Cluster paths: paths.md
          - Label points by shape: label-points.md
      - Bring your data:
          - Tables, points and networks: inputs.md
          - Meshes: meshes.md
          - Images and hypergraphs: complexes.md
          - Molecules, scans and other formats: formats.md
          - Periodic boxes and the globe: geometry.md
      - Steer the run:
          - Choose the scale: scale.md
          - Stay within memory: memory.md
          - Weigh the cells: weights.md
          - Draw and export: pictures.md
          - Run on a cluster: clusters.md
  - Reference:
      - Commands and options: commands.md
      - Using the command line: cli.md
      - Functions and classes: api.md
      - Using Python: python.md
      - The result file: result.md
      - Performance: performance.md
      - Architecture: architecture.md
  - Method:
      - Harmonic clustering: method.md
      - Finding the harmonics: solver.md
      - Finding the lines: methods.md
      - Beyond the kernel: spectrum.md
