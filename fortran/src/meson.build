# A folder uses only those before it.
sources = files(
  'base/base.f90', 'base/gate.c', 'base/noise.c', 'base/pages.c',
  'dense/reading.f90',
  'sparse/front_rows.f90', 'sparse/graph_fronts.f90', 'sparse/graph_matching.f90', 'sparse/graph_scaling.f90',
  'sparse/graph_degree.f90', 'sparse/graph_dissection.f90', 'sparse/graph_plan.f90', 'sparse/graph_search.f90',
  'precise/agreement.f90', 'precise/arithmetic.f90', 'precise/modular.f90', 'precise/precise_front.f90',
  'precise/precise_sweep.f90', 'precise/refine.f90',
  'precise/dispatch.c', 'precise/doubles.c', 'precise/limbs.c', 'precise/residues.c',
  '../api/pfaffian.f90',
)

templates = {
  'base': ['blas', 'goal', 'product', 'tolerances', 'workspace'],
  'kernels': ['combine', 'lanes', 'matvec', 'probes', 'small_update', 'vectors'],
  'dense': ['aitken_blocked', 'aitken_full', 'householder', 'load', 'many', 'panel', 'reduce', 'reflections',
            'scaling', 'stack'],
  'derived': ['canonical', 'inverse', 'minors', 'solve', 'stack_inverse', 'updater', 'updater_rows'],
  'sparse': ['banded', 'entries', 'front', 'multifrontal'],
  'precise': ['checked_dense', 'checked_sparse', 'recompute'],
  '../api': ['interface'],
}
double_only = ['recompute']
foreach folder, names : templates
  foreach template : names
    foreach letter : template in double_only ? ['d', 'z'] : ['s', 'd', 'c', 'z']
      sources += custom_target(
        input: folder / template + '.fypp',
        output: f'@template@_@letter@.f90',
        command: [expand, f'-DP="@letter@"', '@INPUT@', '@OUTPUT@'],
        depend_files: macros,
      )
    endforeach
  endforeach
endforeach
