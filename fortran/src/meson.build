# A folder uses only those before it. Only the kernels are compiled for each instruction set.
base_files = {
  'base': ['arguments.f90', 'base.fypp', 'blas.fypp', 'gate.c', 'goal.fypp', 'host.c', 'host.fypp', 'lanes.fypp', 'layout.f90',
           'margins.f90', 'memory_limit.c', 'mode.c', 'mode.fypp', 'pages.c', 'product.fypp', 'tasks.f90', 'threads.c',
           'threads.fypp', 'tolerances.fypp', 'workspace.fypp'],
}
kernel_templates = ['combine', 'compact', 'expansion', 'full_pivoting', 'gather', 'in_c', 'lane_aitken', 'lane_steps', 'matvec', 'modulo',
                    'probes', 'residuals', 'rotations', 'scan', 'scan_matrix', 'tiles', 'triangles', 'vectors']
other_files = {
  'kernels': ['kernels.fypp', 'processor.c'],
  'routing': ['routes.fypp'],
  'dense': ['aitken_blocked.fypp', 'aitken_full.fypp', 'dense_error.fypp', 'estimator.fypp', 'householder.fypp', 'load.fypp',
            'long_product.fypp', 'panel.fypp', 'parlett_reid.fypp', 'reduce.fypp', 'reflections.fypp', 'scaling.fypp'],
  'derived': ['bare_inverse.fypp', 'canonical.fypp', 'correction.fypp', 'deflation.fypp', 'floors.fypp', 'inverse.fypp', 'points.fypp',
              'solution_error.fypp', 'solve.fypp', 'tiny_levels.f90', 'true_pivots.fypp', 'updater.fypp', 'updater_block.f90',
              'updater_parts.fypp', 'updater_rows.fypp', 'walkers.fypp'],
  'sparse': ['arrangement.fypp', 'back_traversal.f90', 'banded.fypp', 'front.fypp', 'front_factors.fypp', 'graph_degree.f90',
             'graph_dissection.f90', 'graph_fronts.f90', 'graph_matching.f90', 'graph_plan.f90', 'graph_scaling.f90',
             'graph_search.f90', 'load_sparse.fypp', 'multifrontal.fypp', 'pattern.f90', 'plan.f90', 'selected_inverse.fypp',
             'sparse_matrix.fypp', 'sparse_system.fypp', 'traversal.f90'],
  'storages': ['band_pass.fypp', 'dense_pass.fypp', 'dense_system.fypp', 'front_pass.fypp', 'leading_pass.fypp', 'problem.fypp'],
  'long': ['arithmetic.fypp', 'dispatch.c', 'limbs.c', 'long_front.f90', 'long_inverse.f90', 'long_matching.f90', 'long_sweep.f90',
           'modular.fypp', 'residues.c', 'wanted_entries.f90', 'zero_test.f90'],
  'driver': ['by_plan.fypp', 'corrected_value.fypp', 'driver.fypp', 'exact_input.fypp', 'leading.fypp', 'matchings.f90',
             'minors.fypp', 'refine.f90', 'rounding.fypp', 'singular_cofactors.fypp', 'stack_systems.fypp', 'stack_values.fypp',
             'widening.fypp'],
  'entries': ['blocks.f90', 'exact.f90', 'f77.fypp', 'factors.fypp', 'in_place.fypp', 'input.fypp', 'inverses.fypp',
              'machine.f90', 'pfapack.fypp', 'plans.f90', 'sparse.fypp', 'updater.fypp', 'values.fypp'],
}

base_sources = []
entries = []
foreach folder, names : base_files + other_files
  foreach name : names
    source = files(folder / name)
    if name.endswith('.fypp')
      loop = configure_file(input: each_type, output: f'@folder@_@name@', configuration: {
        'TYPES': types_of.get(fs.stem(name), 'dzsc'), 'TEMPLATE': f'../@folder@/@name@'})
      source = custom_target(input: loop, output: '@BASENAME@.f90', command: expand_fortran, depend_files: [source, macros])
      expanded += source
    endif
    entries += folder == 'entries' ? [source] : []
    if folder in base_files
      base_sources += source
    else
      library_sources += source
    endif
  endforeach
endforeach
headers = custom_target(input: entries, output: 'entries.h', kwargs: declare)

base = static_library('base', base_sources, headers, c_args: c_args, fortran_args: fortran_args, dependencies: libraries, pic: true)

kernels = []
foreach isa, instruction_args : instruction_sets
  sources = files('kernels/doubles.c', 'kernels/long_product.c', 'kernels/noise.c')
  foreach name : ['compact', 'slabs']
    sources += custom_target(input: 'kernels' / name + '.c.fypp', output: f'kernels_@name@_@isa@.c',
                             command: [expand_c, f'-DISA="@isa@"'], depend_files: macros)
  endforeach
  # Fused operations would round the two triangles of a square differently.
  foreach group, options : {'kernels': [kernel_templates, []], 'unfused': [['squares'], ['-ffp-contract=off']]}
    foreach name : options[0]
      loop = configure_file(input: each_type, output: f'kernels_@name@_@isa@.fypp', configuration: {
        'TYPES': types_of.get(name, 'dzsc'), 'TEMPLATE': f'../kernels/@name@.fypp'})
      expanded += custom_target(input: loop, output: '@BASENAME@.f90', command: [expand_fortran, f'-DISA="@isa@"'],
                                depend_files: [f'kernels/@name@.fypp', macros])
      sources += expanded[-1]
    endforeach
    kernels += static_library(f'@group@_@isa@', sources,
      c_args: [instruction_args, '-DWITH_ISA(name)=name##_' + isa],
      fortran_args: fortran_args + kernel_args + instruction_args + fc.get_supported_arguments(options[1]),
      link_with: base,
      pic: true,
    )
    sources = []
  endforeach
endforeach
