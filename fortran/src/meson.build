# A folder uses only those before it.
codes = custom_target(input: 'base/codes.h.fypp', output: 'codes.h', command: expand_c, depend_files: macros)
entry_points = files('entries/config.f90', 'entries/graphs.f90', 'entries/words.f90')
entry_points += custom_target(input: 'entries/constants.fypp', output: 'constants.f90', command: [expand, '@INPUT@', '@OUTPUT@'],
                              depend_files: macros)

# These are compiled once, with the baseline.
sources = [codes, entry_points, files(
  'base/base.f90', 'base/host.f90', 'base/threads.f90',
  'base/gate.c', 'base/host.c', 'kernels/noise.c', 'base/pages.c', 'base/threads.c',
  'base/reading.f90',
  'sparse/front_rows.f90', 'sparse/graph_fronts.f90', 'sparse/graph_matching.f90', 'sparse/graph_scaling.f90',
  'sparse/graph_degree.f90', 'sparse/graph_dissection.f90', 'sparse/graph_plan.f90', 'sparse/graph_rows.f90',
  'sparse/graph_search.f90',
  'precise/agreement.f90', 'precise/arithmetic.f90', 'precise/precise_front.f90',
  'precise/precise_sweep.f90', 'precise/refine.f90',
  'precise/dispatch.c', 'precise/limbs.c', 'precise/residues.c',
)]

templates = {
  'base': ['blas', 'goal', 'lanes', 'product', 'tolerances', 'workspace'],
  'kernels': ['combine', 'expansion', 'gather', 'lane_aitken', 'lane_steps', 'matvec', 'probes', 'scan', 'tiles', 'vectors'],
  'dense': ['aitken_blocked', 'aitken_full', 'householder', 'in_place', 'load', 'many', 'panel', 'reduce',
            'reflections', 'scaling', 'stack'],
  'derived': ['canonical', 'inverse', 'minors', 'solve', 'stack_inverse', 'updater', 'updater_rows', 'walkers'],
  'sparse': ['banded', 'entries', 'front', 'multifrontal'],
  'precise': ['checked_dense', 'checked_sparse', 'checked_updater', 'modular', 'recompute'],
  'entries': ['exact', 'factors', 'inverses', 'lowlevel', 'sparse', 'updater', 'values'],
}

variants = []
foreach isa, instruction_args : instruction_sets
  foreach folder, names : templates
    foreach template : names
      expanded = custom_target(
        input: folder / template + '.fypp',
        output: f'@folder@_@template@@isa@.f90',
        command: [expand, f'-DISA="@isa@"', '@INPUT@', '@OUTPUT@'],
        depend_files: macros,
      )
      sources += expanded
      entry_points += folder == 'entries' and isa == '' ? [expanded] : []
    endforeach
  endforeach
  variants += static_library('kernels' + isa, sources, 'kernels/doubles.c',
    c_args: [c_args, instruction_args, '-DWITH_ISA(name)=name##' + (isa == '' ? '_baseline' : isa)],
    fortran_args: kernel_args + instruction_args,
    link_with: variants,
    dependencies: libraries,
    pic: true,
  )
  sources = []
endforeach

tables = custom_target(
  input: ['entries/tables.py', entry_points],
  output: ['calls.h', 'calls.c', 'forwarders.c'],
  command: [python, '@INPUT@', '@OUTDIR@', ','.join(instruction_sets.keys()) + ','],
)
