sources = files('base.f90', 'modular.f90', 'reading.f90', 'pfaffian.f90', 'huge_pages.c')

templates = [
  'aitken_blocked', 'aitken_full', 'blas', 'canonical', 'combine', 'householder', 'interface',
  'inverse', 'lanes', 'load', 'matvec', 'minors', 'panel', 'product', 'reduce', 'reflections',
  'scaling', 'small_update', 'solve', 'stack', 'stack_inverse', 'updater', 'updater_rows',
  'vectors', 'workspace',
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
