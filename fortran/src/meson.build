sources = files(
  'base.f90', 'graph_fronts.f90', 'graph_matching.f90', 'graph_scaling.f90', 'pages.c',
  'modular.f90', 'pfaffian.f90', 'reading.f90',
)

templates = [
  'aitken_blocked', 'aitken_full', 'banded', 'blas', 'canonical', 'combine', 'entries', 'front',
  'householder', 'interface', 'inverse', 'lanes', 'load', 'matvec', 'minors', 'multifrontal',
  'panel', 'product', 'reduce', 'reflections', 'scaling', 'small_update', 'solve', 'stack',
  'stack_inverse', 'updater', 'updater_rows', 'vectors', 'workspace',
]
foreach template : templates
  foreach letter : ['s', 'd', 'c', 'z']
    sources += custom_target(
      input: template + '.fypp',
      output: f'@template@_@letter@.f90',
      command: [expand, f'-DP="@letter@"', '@INPUT@', '@OUTPUT@'],
      depend_files: macros,
    )
  endforeach
endforeach
