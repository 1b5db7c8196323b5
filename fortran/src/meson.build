# A folder uses only those before it.
sources = files(
  'base/base.f90', 'base/pages.c',
  'dense/reading.f90',
  'sparse/graph_fronts.f90', 'sparse/graph_matching.f90', 'sparse/graph_scaling.f90',
  'precise/modular.f90',
  '../api/pfaffian.f90',
)

templates = {
  'base': ['blas', 'product', 'tolerances', 'workspace'],
  'kernels': ['combine', 'lanes', 'matvec', 'small_update', 'vectors'],
  'dense': ['aitken_blocked', 'aitken_full', 'householder', 'load', 'many', 'panel', 'reduce', 'reflections',
            'scaling', 'stack'],
  'derived': ['canonical', 'inverse', 'minors', 'solve', 'stack_inverse', 'updater', 'updater_rows'],
  'sparse': ['banded', 'entries', 'front', 'multifrontal'],
  '../api': ['interface'],
}
foreach folder, names : templates
  foreach template : names
    foreach letter : ['s', 'd', 'c', 'z']
      sources += custom_target(
        input: folder / template + '.fypp',
        output: f'@template@_@letter@.f90',
        command: [expand, f'-DP="@letter@"', '@INPUT@', '@OUTPUT@'],
        depend_files: macros,
      )
    endforeach
  endforeach
endforeach
