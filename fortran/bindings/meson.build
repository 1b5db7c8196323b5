# The flat entry points, whose !f2py lines complete their signatures.
entry_points = files('../src/entries/config.f90', '../src/entries/exact.f90', '../src/entries/graphs.f90')
entry_points += custom_target(input: '../src/entries/constants.fypp', output: 'constants.f90', command: [expand, '@INPUT@', '@OUTPUT@'])
foreach template : ['values', 'factors', 'inverses', 'updater', 'sparse', 'lowlevel']
  foreach letter : ['s', 'd', 'c', 'z']
    entry_points += custom_target(
      input: '../src/entries' / template + '.fypp',
      output: f'@template@_entry_@letter@.f90',
      command: [expand, f'-DP="@letter@"', '@INPUT@', '@OUTPUT@'],
      depend_files: [macros, '../src/entries/entry.fypp'],
    )
  endforeach
endforeach

host_sources = files('host.f90', 'host.c')
old_glibc = files('../wheel/old_glibc.c')
host_args = [f'-DBLAS_DESCRIPTION="@blas_description@"']
if is_openblas
  host_args += f'-DOPENBLAS(name)=@blas_prefix@openblas_##name'
endif
exports = meson.current_source_dir() / 'exports.map'
